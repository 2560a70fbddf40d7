from django.db import migrations, models

import core.countries


class Migration(migrations.Migration):

    dependencies = [
        ("accounts", "0002_two_factor_and_attempts"),
    ]

    operations = [
        migrations.AddField(
            model_name="organisation",
            name="country",
            field=models.CharField(
                blank=True,
                choices=core.countries.country_choices,
                default="",
                help_text="Of a firm. Its labs and clients follow it.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="organisation",
            name="in_house",
            field=models.BooleanField(default=False, verbose_name="the firm's own lab"),
        ),
        migrations.AddField(
            model_name="user",
            name="former_names",
            field=models.JSONField(
                default=list,
                editable=False,
                help_text="A list of [until when, name], oldest first.",
            ),
        ),
        migrations.AddConstraint(
            model_name="organisation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("in_house", True)), fields=("firm",), name="one_own_lab"
            ),
        ),
    ]
