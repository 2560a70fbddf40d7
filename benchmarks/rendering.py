"""Time and memory of whole reports, against a page of plain WeasyPrint.

Run from the checkout: .venv/bin/python -m benchmarks.rendering
"""

import io
import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import weasyprint
from pypdf import PdfReader

from reports.pdf.render import render
from tests.methods.support import demo_file
from tests.reports.samples import SIGNATURE, full

REPEATS = 3
BASELINE_PAGES = 20
MOST_OF_BASELINE, MOST_TIMES_THREE_RUNS, MOST_MEGABYTES = 0.5, 12, 500
BASELINE, THREE_RUNS = "Baseline", "1 test × 3 runs"
PROGRAMMES = {THREE_RUNS: (1, 3), "10 tests × 3 runs": (10, 3), "1 test × 30 runs": (1, 30)}


def baseline() -> Callable[[], bytes]:
    """A 24 × 12 table with collapsed borders on each page."""
    rows = "".join(
        "<tr>" + "".join(f"<td>{(row * 12 + n) * 1.37:.2f}</td>" for n in range(12)) + "</tr>"
        for row in range(24)
    )
    html = (
        "<style>table { border-collapse: collapse; break-before: page; font: 8pt sans-serif }"
        "td { border: 1px solid }</style>" + f"<table>{rows}</table>" * BASELINE_PAGES
    )
    return lambda: weasyprint.HTML(string=html).write_pdf()


def boiler(number: int, runs: int) -> dict[str, Any]:
    """The demonstration's coal boiler, with its two finished runs and all their weighings."""
    test_file = demo_file("coal-boiler")
    test_file["about"]["source"] = f"Boiler {number}"
    finished = test_file["runs"][:2]
    return test_file | {"runs": [finished[n % 2] | {"id": str(n + 1)} for n in range(runs)]}


def report(tests: int, runs: int) -> Callable[[], bytes]:
    content, files = full(*(boiler(n + 1, runs) for n in range(tests)))
    return lambda: render(content, SIGNATURE, files=files, progress=lambda text: None)


def cpu_seconds() -> float:
    """With that of the programs it ran, such as `fc-list`."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measure(name: str) -> dict[str, float]:
    work = baseline() if name == BASELINE else report(*PROGRAMMES[name])
    started = cpu_seconds()
    pdf = work()
    seconds = cpu_seconds() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds": seconds,
        "megabytes": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
        "pages": len(PdfReader(io.BytesIO(pdf)).pages),
    }


def in_a_fresh_process(name: str) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.rendering", name]
    return json.loads(subprocess.check_output(command))


def main() -> None:
    names = (BASELINE, *PROGRAMMES)
    rounds = [{name: in_a_fresh_process(name) for name in names} for _ in range(REPEATS)]
    seconds = {name: min(each[name]["seconds"] for each in rounds) for name in names}
    peak = {name: max(each[name]["megabytes"] for each in rounds) for name in names}
    pages = {name: rounds[0][name]["pages"] for name in names}
    a_page = {name: seconds[name] / pages[name] for name in names}
    print("| Document | Pages | Time | A page | Of a baseline page | Times 3 runs | Peak memory |")
    print("|---|---|---|---|---|---|---|")
    for name in names:
        times = "" if name == BASELINE else f"{seconds[name] / seconds[THREE_RUNS]:.1f}"
        print(
            f"| {name} | {pages[name]} | {seconds[name]:.1f} s | {a_page[name] * 1000:.0f} ms | "
            f"{a_page[name] / a_page[BASELINE]:.2f} | {times} | {peak[name]:.0f} MB |"
        )
    missed = []
    if a_page[THREE_RUNS] > MOST_OF_BASELINE * a_page[BASELINE]:
        missed.append(f"a page takes over {MOST_OF_BASELINE} of the baseline's time")
    for name in PROGRAMMES:
        if seconds[name] > MOST_TIMES_THREE_RUNS * seconds[THREE_RUNS]:
            missed.append(f"{name} takes over {MOST_TIMES_THREE_RUNS} times as long as 3 runs")
        if peak[name] >= MOST_MEGABYTES:
            missed.append(f"{name} takes {MOST_MEGABYTES} MB or more")
    if missed:
        sys.exit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(sys.argv[1])))
    else:
        main()
