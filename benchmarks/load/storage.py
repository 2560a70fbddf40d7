"""What a run costs in Postgres and in files."""

from django.db import connection

from benchmarks.load.figures import table
from benchmarks.load.installations import Installations
from reports.models import Report
from runs.models import Run

_TABLES = """
    SELECT relname, reltuples, pg_total_relation_size(oid) FROM pg_class
    WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace ORDER BY 3 DESC
"""
MOST_LISTED = 7


def _sizes() -> tuple[int, list[tuple[str, float, float]]]:
    """Rows and bytes, with indexes. Copies of a report share one file, which counts for each."""
    with connection.cursor() as cursor:
        cursor.execute(_TABLES)
        tables = cursor.fetchall()
    rest = [sum(max(each[column], 0) for each in tables[MOST_LISTED:]) for column in (1, 2)]
    signed = Report.objects.filter(state=Report.State.SIGNED).only("file")
    return Run.objects.count(), [
        *((f"`{name}`", rows, size) for name, rows, size in tables[:MOST_LISTED]),
        ("Other tables", *rest),
        ("Signed PDFs", len(signed), sum(each.file.size for each in signed)),
    ]


def measure(installations: Installations) -> None:
    runs, sizes = installations.on_postgres[1].call(_sizes)
    table(
        [f"With {runs:,} runs", "Rows a run", "kB a row", "kB a run"],
        (
            [name, f"{rows / runs:.2f}", f"{size / rows / 1000:.1f}", f"{size / runs / 1000:.1f}"]
            for name, rows, size in sizes
        ),
    )
