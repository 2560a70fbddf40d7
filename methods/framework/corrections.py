"""The register of results that an edition of the engine corrected.

The engine can still work each of them in the old way. That is how `verify` tells an honest old
report from a forged one: with the later corrections undone, the report must agree in full.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from methods import EDITION


@dataclass(frozen=True)
class Correction:
    id: str
    edition: int
    affects: str
    sentence: str

    @property
    def made(self) -> bool:
        """False only while an older edition's results are being reproduced."""
        return self not in _UNDONE.get()


_UNDONE: ContextVar[Collection[Correction]] = ContextVar("undone", default=())

BLANK_SPARES_NON_DETECT = Correction(
    "blank-spares-non-detect",
    2,
    "Masses and emissions of runs that have a catch below its detection limit",
    "A blank no longer reduces a catch that is counted at its detection limit.",
)
OPERATING_HOURS = Correction(
    "operating-hours",
    2,
    "Limits on the mass emitted in a year",
    "A yearly limit is judged on the stated operating hours, or on 8,760 h, and not on 8,766 h.",
)
NO_SHARE_BELOW_ZERO = Correction(
    "no-share-below-zero",
    2,
    "The percentage of the limit, where the average is below zero",
    "An average below zero is no longer stated as a percentage of its limit.",
)
RUNS_COUNTED_BY_LIMIT = Correction(
    "runs-counted-by-limit",
    2,
    "The check of the number of runs, in tests of several fractions",
    "Runs are counted for the fractions that have limits, and not for every fraction.",
)
ISO_SETS_NO_RUN_COUNT = Correction(
    "iso-sets-no-run-count",
    2,
    "The check of the number of runs, in ISO 25597 cyclone tests",
    "An ISO 25597 test is no longer held to the three runs of 40 CFR 60.8(f).",
)
NO_VERDICT_BY_DROPPING_RUNS = Correction(
    "no-verdict-by-dropping-runs",
    2,
    "Verdicts of tests with too few runs, or with runs left out",
    "There is no verdict while too few runs count, or while an undecided run could change it.",
)
LAPSED_BALANCE = Correction(
    "lapsed-balance",
    2,
    "The check of the balance, in Method 5G, ISO 25597 and the dilution protocol",
    "A weighing made after the balance's calibration had lapsed no longer meets the check.",
)
METER_READ_ONCE = Correction(
    "meter-read-once",
    2,
    "Runs that give the meter's last reading only once, or whose readings seem a point early",
    "The last point's meter reading and the meter at the end stand in for each other, and readings "
    "that seem to be taken as each point began are queried.",
)

REGISTER = (
    BLANK_SPARES_NON_DETECT,
    OPERATING_HOURS,
    NO_SHARE_BELOW_ZERO,
    RUNS_COUNTED_BY_LIMIT,
    ISO_SETS_NO_RUN_COUNT,
    NO_VERDICT_BY_DROPPING_RUNS,
    LAPSED_BALANCE,
    METER_READ_ONCE,
)


def edition_of(engine: str) -> int:
    """The edition in a result's `engine` text. If it names none, today's is assumed."""
    named = re.fullmatch(r".*, edition ([1-9][0-9]{0,5})", engine)
    return int(named[1]) if named else EDITION


def since(edition: int) -> list[Correction]:
    return [each for each in REGISTER if each.edition > edition]


@contextmanager
def undone(corrections: Collection[Correction]) -> Iterator[None]:
    token = _UNDONE.set(corrections)
    try:
        yield
    finally:
        _UNDONE.reset(token)
