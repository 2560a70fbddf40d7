"""Time and peak memory of importing a weighing log of 5,000 rows, and one of 50,000.

Run from the checkout: .venv/bin/python -m benchmarks.importing [csv|xlsx]
Each size has a process and a SQLite database of its own. Exits 1 if a limit is broken.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

SIZES = (5_000, 50_000)
MOST_MEGABYTES = 300
# Ten times the rows, and a fifth more for the noise of timing.
MOST_TIME_RATIO = 12
FILTERS_A_DAY = 100

HEADER = ["Item", "Stage", "Weighed at", "Mass (g)", "Balance", "Room temp (C)", "RH (%)"]
ROUNDS = (("tare", 0, 0), ("tare", 7, 1), ("final", 168, 221), ("final", 175, 220))


def rows_of(count: int) -> Iterator[list[str]]:
    """New filters, each weighed four times, in a room whose readings drift from row to row."""
    for number in range(count // len(ROUNDS)):
        day, place = divmod(number, FILTERS_A_DAY)
        start = datetime.fromisoformat("2024-01-01 08:00") + timedelta(days=day, minutes=place)
        for stage, hours, gain in ROUNDS:
            mass = f"0.{3500 + number % 400 + gain}"
            room = [f"{20 + place % 9 / 10:.1f}", f"{40 + place % 23 / 10:.1f}"]
            yield [f"F-{number}", stage, str(start + timedelta(hours=hours)), mass, "AB-1", *room]


def write_log(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(row) for row in (HEADER, *rows_of(count))))
        return
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"strings_to_numbers": True, "constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((HEADER, *rows_of(count))):
            sheet.write_row(number, 0, row)


def measure(path: Path) -> dict[str, Any]:
    import django

    django.setup()
    from django.core.files import File
    from django.core.management import call_command

    from accounts.models import Organisation, User
    from labweights.imports import progress, running
    from labweights.imports.models import LogImport
    from labweights.imports.preview import preview_of
    from labweights.models import Session, Weighing

    call_command("migrate", verbosity=0)
    firm = Organisation.objects.create(kind="firm", name="Firm", timezone="UTC")
    with path.open("rb") as file:
        upload = LogImport.objects.create(
            lab=Organisation.objects.create(kind="lab", firm=firm, name="Lab", timezone="UTC"),
            by=User.objects.create_user("analyst@lab.example", "Analyst", None),
            name=path.name,
            file=File(file, path.name),
            answers={"kind:F": "filter", "method": "epa-5"},
        )

    reports: list[tuple[str, float]] = []
    show = progress.Progress.show

    def noting(self: progress.Progress, step: str, *counts: int) -> None:
        reports.append((step, time.process_time()))
        show(self, step, *counts)

    started = time.process_time()
    preview_of(upload)
    previewed = time.process_time()
    progress.Progress.show = noting
    running.run_import(upload.pk)
    first_report = dict(reversed(reports))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "preview": previewed - started,
        "job": time.process_time() - previewed,
        "locked": first_report["Updating the queue"] - first_report["Checking the book"],
        "reports": len(reports),
        "megabytes": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
        "weighings": Weighing.objects.count(),
        "sessions": Session.objects.count(),
    }


def in_own_process(count: int, suffix: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as home:
        path = Path(home) / f"log.{suffix}"
        write_log(path, count)
        environment = {
            k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")
        }
        environment |= {"FLUEBOOK_HOME": home, "DJANGO_SETTINGS_MODULE": "config.settings"}
        command = [sys.executable, "-m", "benchmarks.importing", "--measure", str(path)]
        return json.loads(subprocess.check_output(command, env=environment))


def main(suffix: str = "csv") -> None:
    print("| Rows | Preview | Job | Of which locked | Progress reports | Sessions | Peak memory |")
    print("|---|---|---|---|---|---|---|")
    small, large = results = [in_own_process(count, suffix) for count in SIZES]
    for count, each in zip(SIZES, results, strict=True):
        if each["weighings"] != count:
            sys.exit(f"{each['weighings']} of {count} rows were imported.")
        print(
            f"| {count:,} | {each['preview']:.1f} s | {each['job']:.1f} s | {each['locked']:.1f} s "
            f"| {each['reports']} | {each['sessions']} | {each['megabytes']:.0f} MB |"
        )
    ratios = {step: large[step] / small[step] for step in ("preview", "job")}
    print(f"\nTime ratio: preview {ratios['preview']:.1f}, job {ratios['job']:.1f}")
    if max(ratios.values()) > MOST_TIME_RATIO or large["megabytes"] >= MOST_MEGABYTES:
        sys.exit(f"Over a ratio of {MOST_TIME_RATIO}, or {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(Path(sys.argv[2]))))
    else:
        main(*sys.argv[1:2])
