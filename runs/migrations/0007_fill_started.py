from datetime import datetime

from django.db import migrations


def fill_started(apps, schema_editor):
    runs = apps.get_model("runs", "Run").objects.using(schema_editor.connection.alias)
    for pk, start in list(runs.filter(sheet__has_key="start").values_list("pk", "sheet__start")):
        if start:
            runs.filter(pk=pk).update(started=datetime.fromisoformat(start))


class Migration(migrations.Migration):
    dependencies = [("runs", "0006_archive")]

    operations = [migrations.RunPython(fill_started, migrations.RunPython.noop)]
