import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('projects', '0004_own_site_data'),
        ('runs', '0002_sync_receipt'),
    ]

    operations = [
        migrations.CreateModel(
            name='Disposition',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=0, editable=False)),
                ('check_id', models.CharField(max_length=60, verbose_name='check')),
                ('run_pks', models.JSONField(default=list, help_text='Empty for the whole test.')),
                ('decision', models.CharField(choices=[('accept', 'Accepted'), ('reject', 'Rejected'), ('attest', 'Attested'), ('explain', 'Left undecided')], max_length=10)),
                ('reason', models.TextField(max_length=2000)),
                ('approval', models.CharField(blank=True, max_length=200, verbose_name="agency's approval")),
                ('by', models.CharField(max_length=200, verbose_name='decided by')),
                ('at', models.DateTimeField(null=True, verbose_name='decided at')),
                ('found', models.JSONField(help_text='The findings decided on. It lapses for any other.')),
                ('edition', models.PositiveIntegerField(help_text='Of the engine that worded them.')),
                ('withdrawal', models.TextField(blank=True, max_length=2000, verbose_name='reason for withdrawal')),
                ('test', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='dispositions', to='projects.stacktest')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
    ]
