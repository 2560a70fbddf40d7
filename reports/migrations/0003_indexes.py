from django.db import migrations

from core.searching import search_index


class Migration(migrations.Migration):

    dependencies = [
        ('reports', '0002_review_and_release'),
    ]

    operations = [
        search_index('reports_report', 'issued_as'),
    ]
