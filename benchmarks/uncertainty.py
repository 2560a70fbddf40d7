"""Time and memory of the uncertainty of a test, at 3 runs and at 30, and its spread over seeds.

Run from the checkout: .venv/bin/python -m benchmarks.uncertainty
"""

import time
import tracemalloc
from typing import Any

from benchmarks.calculation import NAMES, stretched
from methods.engine import calculate
from methods.output.outcome import Outcome
from methods.uncertainty.describe import describe_outcome, simulation_of
from methods.uncertainty.tolerances import read_tolerances

DEFAULTS = read_tolerances({})
REPEATS = 3
SEEDS = 10


def with_runs(name: str, runs: int) -> dict[str, Any]:
    test_file = stretched(name, 24)
    return test_file | {"runs": [test_file["runs"][0] | {"id": str(n)} for n in range(runs)]}


def seconds(outcome: Outcome) -> float:
    started = time.process_time()
    describe_outcome(outcome, DEFAULTS, "metric")
    return time.process_time() - started


def megabytes(outcome: Outcome) -> float:
    tracemalloc.start()
    describe_outcome(outcome, DEFAULTS, "metric")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def widest_range(outcome: Outcome) -> float:
    simulation = simulation_of(outcome, DEFAULTS)
    tries = [simulation.run(seed) for seed in range(SEEDS)]
    figures = ([each[step].expanded for each in tries] for step in tries[0])
    return max(max(each) / min(each) - 1 for each in figures)


def main() -> None:
    print("| Case | 3 runs | 30 runs | Time ratio | Range of U |\n|---|---|---|---|---|")
    for name in NAMES:
        outcomes = [calculate(with_runs(name, runs)) for runs in (3, 30)]
        small, large = (min(seconds(each) for _ in range(REPEATS)) for each in outcomes)
        light, heavy = map(megabytes, outcomes)
        print(
            f"| `{name}` | {small * 1000:.0f} ms, {light:.0f} MB | {large * 1000:.0f} ms, "
            f"{heavy:.0f} MB | {large / small:.1f} | {100 * widest_range(outcomes[0]):.2f} % |"
        )


if __name__ == "__main__":
    main()
