"""Working and judging a run reading by reading."""

from collections.abc import Sequence
from dataclasses import dataclass

from methods.equations.expression import Expr, Step, Term
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Finding, lacking, listed, within
from methods.published.eps55.inputs import EpsWork
from methods.published.eps55.schemes import allowed_outside
from methods.quantities.kinds import Kind
from methods.shared.train.every_point import unless_averaged

_BY_AVERAGES = "Readings at each point"


@dataclass(frozen=True)
class Place:
    """Where on the worksheet a step goes: under one reading, or by default with the whole run."""

    worksheet: Worksheet
    prefix: str = ""
    where: str = ""

    def step(
        self, name: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str
    ) -> Step:
        label = f"{label} at {self.where}" if self.where else label
        return self.worksheet.step(self.prefix + name, label, symbol, kind, definition, clause)

    def __getitem__(self, name: str) -> Step:
        return self.worksheet[self.prefix + name]


def places(work: EpsWork) -> list[Place]:
    return [
        Place(work.worksheet, f"points.{index}.", f"reading {index + 1}, point {point.id}")
        for index, point in enumerate(work.run.points)
    ]


def each_reading(work: EpsWork, name: str) -> list[Step]:
    return [place[name] for place in places(work)]


def at_every_reading(work: EpsWork, finding: Finding) -> Finding:
    return unless_averaged(work.run, finding, _BY_AVERAGES)


def nine_in_ten(findings: Sequence[tuple[str, Finding]]) -> Finding:
    """Over a tenth outside is enough to be unmet; to be met, every reading must be judged."""
    if len(findings) < 2:
        return lacking(_BY_AVERAGES)
    outside = [where for where, finding in findings if finding.met is False]
    unjudged = [finding for _, finding in findings if finding.met is None]
    met = len(outside) <= allowed_outside(len(findings))
    if met and unjudged:
        return Finding(None, detail=unjudged[0].detail)
    observed = f"{len(findings) - len(outside) - len(unjudged)} of {len(findings)} readings"
    return Finding(met, (observed,), detail=f"Outside: {listed(outside)}." if outside else "")


def mostly_within(work: EpsWork, name: str, low: Term, high: Term) -> Finding:
    findings = [(place.where, within(place[name], low, high)) for place in places(work)]
    return nine_in_ten(findings).against("9 in 10 from ", low, " to ", high)
