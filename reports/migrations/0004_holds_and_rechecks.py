import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('reports', '0003_indexes'),
    ]

    operations = [
        migrations.AddField(
            model_name='report',
            name='held',
            field=models.JSONField(default=dict, help_text='What an amendment keeps as it was signed.'),
        ),
        migrations.AddField(
            model_name='report',
            name='opened_with',
            field=models.JSONField(default=dict, help_text="An amendment's tests, at its opening."),
        ),
        migrations.CreateModel(
            name='Recheck',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('register', models.CharField(max_length=64)),
                ('changes', models.JSONField(help_text='Each result or verdict that would now be another.')),
                ('verdict_changes', models.BooleanField()),
                ('report', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rechecks', to='reports.report')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('report', 'register'), name='rechecked_once')],
            },
        ),
    ]
