import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("projects", "0004_own_site_data")]

    operations = [
        migrations.AddField(
            model_name="stacktest",
            name="repeats",
            field=models.ForeignKey(
                editable=False,
                help_text="The test of an earlier programme that it was copied from.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="projects.stacktest",
            ),
        ),
    ]
