"""Gives each test its own site data: what was signed, or else what its source has now."""

from django.db import migrations

# A source's columns, by the labels that a report printed them under.
PRINTED = {
    'Unit ID': 'unit_id',
    'Source classification code': 'scc',
    'Fuel': 'fuel',
    'Control devices': 'controls',
    'Permitted rate': 'permitted_rate',
}


def from_sources(tests):
    for pk in list(tests.values_list('pk', flat=True)):
        test = tests.select_related('source', 'programme__facility').get(pk=pk)
        source, facility = test.source, test.programme.facility
        particulars = {name: getattr(source, name) for name in ('name', 'description', *PRINTED.values())}
        particulars |= {'facility': facility.name, 'timezone': facility.timezone}
        tests.filter(pk=pk).update(site=source.site, particulars=particulars)


def from_report(content, tests, calculations):
    for record, chapter in zip(content['records'], content['tests']):
        signed = calculations.values_list('test_file', flat=True).get(pk=record['calculation'])
        test = tests.select_related('source').get(pk=record['test'])
        site = {key: signed[key] for key in ('stack', 'fuel') if key in signed}
        printed = {fact['label']: fact['text'] for fact in chapter.get('source_facts', [])}
        particulars = {name: printed.get(label, '') for label, name in PRINTED.items()} | {
            'name': signed['about']['source'],
            'facility': signed['about']['facility'],
            'timezone': signed['about']['timezone'],
            'description': chapter['description'],
        }
        # Where the source named no fuel in words, the report printed that of its F factor.
        if not test.source.fuel and 'type' in site.get('fuel', {}):
            particulars['fuel'] = ''
        tests.filter(pk=test.pk).update(site=site, particulars=particulars)


def fill(apps, schema_editor):
    tests = apps.get_model('projects', 'StackTest').objects
    calculations = apps.get_model('runs', 'Calculation').objects
    reports = apps.get_model('reports', 'Report').objects.exclude(state='draft')
    from_sources(tests)
    for pk in list(reports.order_by('revision').values_list('pk', flat=True)):
        from_report(reports.get(pk=pk).content, tests, calculations)


class Migration(migrations.Migration):

    dependencies = [
        ('projects', '0004_own_site_data'),
        ('reports', '0004_holds_and_rechecks'),
        ('runs', '0003_dispositions'),
    ]

    operations = [
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
