"""Printing figures, and keeping count of the targets missed."""

import math
from collections.abc import Iterable, Sequence

missed: list[str] = []


def target(met: bool, words: str) -> None:
    print(f"{'Met' if met else 'MISSED'}: {words}", flush=True)
    if not met:
        missed.append(words)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (headings, *rows)]
    print("", lines[0], "|---" * len(headings) + "|", *lines[1:], "", sep="\n", flush=True)


def percentile(samples: Sequence[float], rank: int) -> float:
    """By nearest rank, so it is always one of the samples."""
    return sorted(samples)[math.ceil(len(samples) * rank / 100) - 1]


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:.{1 if seconds < 0.1 else 0}f} ms"
