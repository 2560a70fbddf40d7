"""The type of a test's result, as `document.describe` returns it and as it is stored.

These are dictionaries at run time, because results are kept as JSON, fingerprinted, and indexed by
other people's programs. A `value` is an unrounded number in fixed metric units. A `figure` is text
that is ready to print, and is empty if it could not be calculated. A `key` names an entry of the
working.
"""

from typing import Literal, NotRequired, final

# Before Python 3.12, pydantic can check data only against this TypedDict.
from typing_extensions import TypedDict

from methods.framework.checks import Cause, Status
from methods.output.estimates import Uncertainty
from methods.output.outcome import Detection, RunStatus, Verdict
from methods.quantities.kinds import System

DispositionState = Literal["in force", "partly lapsed", "lapsed", "replaced"]
TermSort = Literal["step", "reading", "constant"]


class Value(TypedDict):
    value: float
    unit: str


class Figure(TypedDict):
    key: str
    figure: str
    needs: str  # the missing readings, if there is no figure


class SummaryRow(Figure):
    label: str
    unit: str


class StatisticsRow(TypedDict):
    """The mean, the standard deviation, and the low and high ends of the 95 % interval."""

    name: str
    label: str
    unit: str
    values: dict[str, Value]
    cells: list[Figure]


class ResultCell(Figure):
    mark: Detection | Literal[""]
    left_out: bool


class ResultRow(TypedDict):
    name: str
    label: str
    unit: str
    runs: list[ResultCell]
    average: ResultCell
    with_left_out: Figure | None


class ResultGroup(TypedDict):
    heading: str
    rows: list[ResultRow]


class Fact(TypedDict):
    label: str
    text: str


class Column(TypedDict):
    label: str
    unit: str


class Block(TypedDict):
    """A list of facts (`items`), or a table (`columns` and `rows`)."""

    title: str
    items: NotRequired[list[Fact]]
    columns: NotRequired[list[Column]]
    rows: NotRequired[list[list[str]]]


class PrintedAttachment(TypedDict):
    """A note, log or photograph of a run, as a report prints it."""

    run: str
    title: str
    text: str
    rows: list[list[str]]
    jpeg: str  # in base 64


class ListedContainer(TypedDict):
    key: str
    name: str
    gain: str
    items: list[Fact]
    weighings: list[dict[str, str]]  # the stage, and each input that `Weighing` declares


class PointRow(TypedDict):
    id: str
    cells: list[Figure]


class PointTable(TypedDict):
    columns: list[Column]
    rows: list[PointRow]


class CheckResult(TypedDict):
    id: str
    status: Status
    clause: str
    title: str
    requirement: str
    required: bool
    fractions: list[str]
    observed: str
    limit: str
    detail: str
    key: str
    cause: Cause
    finding: str
    grounds: str
    open_to: list[str]  # the decisions that a person may make on it
    decision: str
    needs_reason: bool


class LeftOut(TypedDict):
    """Why a run is not in the average of these fractions."""

    fractions: list[str]
    name: str
    reason: str


@final
class RunResult(TypedDict):
    id: str
    status: RunStatus
    results: dict[str, Value]
    detection: dict[str, Detection]
    checks: list[CheckResult]
    left_out: list[LeftOut]
    period: str
    points: PointTable
    sheet: list[Block]
    containers: list[ListedContainer]


class RunFigure(TypedDict):
    id: str
    figure: str


class AverageWithLeftOut(TypedDict):
    """What the average would be if these `runs`, which were left out, counted too."""

    value: float | None
    figure: str
    key: str
    runs: list[str]


class LimitResult(TypedDict):
    """An average against its limit. Here `value` is in the limit's own unit."""

    result: str
    label: str
    citation: str
    limit: str
    unit: str
    value: float | None
    figure: str
    unrounded: str
    percent_of_limit: str
    verdict: Verdict
    withheld: str  # why there is no verdict
    detection: Detection | Literal[""]
    runs: list[RunFigure]
    stacks: int
    with_left_out: AverageWithLeftOut | None
    incomplete_runs: list[str]
    accepted_runs: list[str]
    key: str
    needs: str


class DispositionResult(TypedDict):
    """A person's decision on a check, and whether it still applies."""

    check: str
    title: str
    clause: str
    decision: str
    said: str
    runs: list[str]
    where: str
    reason: str
    by: str
    at: str
    approval: str
    state: DispositionState
    findings: list[str]
    grounds: list[str]
    lapses: list[str]


class WorkingEntry(TypedDict):
    """A step of the calculation, or a reading or constant that a step uses."""

    key: str
    sort: TermSort
    label: str
    symbol: str
    scope: NotRequired[str]
    # Only if its value is known. `also` is the same value in a more familiar unit.
    figure: NotRequired[str]
    unit: NotRequired[str]
    also: NotRequired[str]
    # Only for a step. The last two need its value to be known.
    clause: NotRequired[str]
    needs: NotRequired[str]
    uses: NotRequired[list[str]]
    formula: NotRequired[str]
    substituted: NotRequired[str]


@final
class Result(TypedDict):
    """A result stored by release 0.1.0 lacks some keys: see `older_results.with_todays_keys`."""

    method: str
    engine: str
    units: System
    reference: str
    runs: list[RunResult]
    average: dict[str, Value]
    statistics: list[StatisticsRow]
    summary: list[SummaryRow]
    detection: dict[str, Detection]
    average_runs: dict[str, list[str]]  # for each fraction, the runs that count
    limits: list[LimitResult]
    decision_rule: list[str]
    dispositions: list[DispositionResult]
    checks: list[CheckResult]
    departures: list[str]
    setup: list[Block]
    table: list[ResultGroup]
    working: NotRequired[list[WorkingEntry]]  # large, so it is stored apart
    uncertainty: NotRequired[Uncertainty]  # added by `fluebook calc --uncertainty`


# Checks and detection marks belong either to the whole test or to one run.
Scope = Result | RunResult


def scopes_of(result: Result, *, runs_first: bool = False) -> list[Scope]:
    return [*result["runs"], result] if runs_first else [result, *result["runs"]]


def run_id_of(scope: Scope) -> str:
    """Empty for the whole test."""
    return scope["id"] if "id" in scope else ""  # noqa: SIM401
