from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('projects', '0003_indexes'),
    ]

    operations = [
        migrations.AddField(
            model_name='stacktest',
            name='other_stacks',
            field=models.JSONField(default=list, help_text='The tests that are added to it, for a limit on their total.'),
        ),
        migrations.AddField(
            model_name='stacktest',
            name='particulars',
            field=models.JSONField(default=dict, help_text='How its source and facility were described when it was run.'),
        ),
        migrations.AddField(
            model_name='stacktest',
            name='site',
            field=models.JSONField(default=dict, help_text='The `stack` and `fuel` that it was run with.'),
        ),
    ]
