"""What a worksheet declares, and what comes of filling one in."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from methods.equations.expression import Expr, Reading, Step, Term, fixed
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Finding, Status
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.quantities.numbers import rounded_apart
from methods.quantities.units import parse_unit
from methods.schema.section import Section


@dataclass(frozen=True)
class Verdict:
    title: str
    clause: str
    finding: Finding
    advisory: bool = False

    @property
    def status(self) -> Status:
        if self.finding.met is None:
            return "missing"
        if self.finding.met:
            return "pass"
        return "warn" if self.advisory else "fail"


@dataclass
class Bench:
    """A calibration being worked. `factors` are its results, by their keys on a field sheet."""

    worksheet: Worksheet = field(default_factory=lambda: Worksheet("calibration"))
    verdicts: list[Verdict] = field(default_factory=list)
    factors: dict[str, str] = field(default_factory=dict)

    def step(
        self, name: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str = ""
    ) -> Step:
        return self.worksheet.step(name, label, symbol, kind, definition, clause)

    def judge(self, title: str, clause: str, finding: Finding, *, advisory: bool = False) -> None:
        self.verdicts.append(Verdict(title, clause, finding, advisory))

    def give(
        self, key: str, term: Term, unit_text: str = "", apart_from: Sequence[Expr] = ()
    ) -> None:
        """Records a factor to five figures, or more if rounding would carry it across a limit."""
        if isinstance(term, Reading) and term.typed:
            self.factors[key] = str(term.typed)
        elif term.value is not None:
            unit = parse_unit(unit_text)
            limits = [unit.from_si(each.value) for each in apart_from if each.value is not None]
            number = rounded_apart(unit.from_si(term.value), limits, figures=5)
            self.factors[key] = f"{number} {unit_text}".strip()

    @property
    def needs(self) -> list[str]:
        unjudged = (each.finding.detail for each in self.verdicts if each.status == "missing")
        return list(dict.fromkeys(unjudged))

    @property
    def passed(self) -> bool:
        return all(each.status in ("pass", "warn") for each in self.verdicts)


@dataclass(frozen=True)
class Procedure:
    id: str
    title: str
    clause: str
    sort: str
    readings: type[Section]
    work: Callable[[Any, Bench], None]
    # A field or post-test check compares with a calibration, and does not replace it.
    stage: Literal["calibration", "field", "post"] = "calibration"
    # How long the method lets a calibration stand. Zero is one day; None is the firm's choice.
    months: int | None = None
    # Inputs that come from the item's calibration in force, and are not typed.
    inherited: tuple[str, ...] = ()
    # The key on a field sheet that takes this calibration's date.
    dated_as: str = ""

    def apply(self, document: Mapping[str, Any]) -> Bench:
        bench = Bench()
        self.work(self.readings.load(document), bench)
        return bench

    def latest_due(self, day: date) -> date | None:
        if self.months is None:
            return None
        year, month = divmod(day.year * 12 + day.month - 1 + self.months, 12)
        return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def percent(number: float) -> Term:
    return fixed(f"{number} %", kinds.PERCENT)


def unit_of(reading: Reading) -> str:
    return reading.typed.unit_text if reading.typed else ""


def as_typed(readings: Section, bench: Bench, prefix: str = "") -> None:
    """Takes the readings as the factors, as when they are copied from a certificate."""
    for name, reading in readings.readings():
        bench.give(prefix + name, reading)
