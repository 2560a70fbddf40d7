"""Time and memory of a three-run test with its working, at 24 points a run and at 240.

Run from the checkout: .venv/bin/python -m benchmarks.calculation
"""

import gc
import json
import time
import tracemalloc
from decimal import Decimal
from pathlib import Path
from typing import Any

from methods.engine import calculate
from methods.output.document import describe

CASES = Path(__file__).parent.parent / "tests" / "cases"
NAMES = ("epa-5-us-units", "epa-201a-with-202", "eps-55-i")
REPEATS = 5


def stretched(name: str, points: int) -> dict[str, Any]:
    """The case's first run, three times over, with its points repeated to the number asked for."""
    test_file = json.loads((CASES / f"{name}.json").read_bytes())
    run = test_file["runs"][0]
    (start, unit), (end, _) = run["meter_start"].split(), run["meter_end"].split()
    each = round((Decimal(end) - Decimal(start)) / len(run["points"]), 3)
    rows = [
        run["points"][n % len(run["points"])]
        | {"id": str(n), "meter_reading": f"{Decimal(start) + each * (n + 1)} {unit}"}
        for n in range(points)
    ]
    run |= {"points": rows, "meter_end": rows[-1]["meter_reading"]}
    return dict(test_file, runs=[run | {"id": str(n)} for n in (1, 2, 3)])


def seconds(test_file: dict[str, Any]) -> float:
    gc.collect()
    started = time.process_time()
    describe(calculate(test_file), "metric")
    return time.process_time() - started


def megabytes(test_file: dict[str, Any]) -> float:
    tracemalloc.start()
    describe(calculate(test_file), "metric")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print("| Case | 24 points | 240 points | Time ratio | Memory ratio |\n|---|---|---|---|---|")
    for name in NAMES:
        files = [stretched(name, points) for points in (24, 240)]
        small, large = (min(seconds(each) for _ in range(REPEATS)) for each in files)
        light, heavy = map(megabytes, files)
        print(
            f"| `{name}` | {small * 1000:.0f} ms, {light:.1f} MB | {large * 1000:.0f} ms, "
            f"{heavy:.1f} MB | {large / small:.1f} | {heavy / light:.1f} |"
        )


if __name__ == "__main__":
    main()
