"""Compares a report's results with a recalculation. Wording and layout are not compared."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from methods.engine import calculate
from methods.framework import corrections
from methods.output.document import describe
from methods.output.result import DispositionResult, Figure, LimitResult, Result, Scope, Value

# Mathematical libraries differ in a double's last bits. Printed figures must match exactly.
RELATIVE_TOLERANCE = 1e-9

_NUMBER = re.compile(r"[−-]?\d+(?:[.,]\d+)*(?:e[−+-]?\d+)?")

Claim = tuple[str, object]


@dataclass
class Comparison:
    compared: int = 0
    differences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The differences that later corrections to the engine explain, and those corrections.
    corrected: list[str] = field(default_factory=list)
    corrections: list[str] = field(default_factory=list)


def compare_allowing_corrections(reported: Result, test_file: object) -> Comparison:
    """An old report must agree in full with today's engine, once later corrections are undone."""

    def recalculated(undone: Sequence[corrections.Correction]) -> Result:
        with corrections.undone(undone):
            return describe(calculate(test_file), reported["units"], with_working=False)

    later = corrections.since(corrections.edition_of(reported["engine"]))
    today = compare(reported, recalculated(()))
    if not (today.differences and later):
        return today
    stages = [recalculated(later[made:]) for made in range(len(later) + 1)]
    comparison = compare(reported, stages[0])
    if not comparison.differences:
        comparison.corrected = today.differences
        comparison.corrections = [
            correction.sentence
            for correction, (before, after) in zip(later, pairwise(stages), strict=True)
            if compare(before, after).differences
        ]
    return comparison


def compare(reported: Result, recalculated: Result) -> Comparison:
    stated, found = list(_claims(reported)), dict(_claims(recalculated))
    comparison = Comparison(compared=len(stated))
    excused = _added_checks(reported, recalculated, comparison)
    for name, value in stated:
        if name not in excused and not (name in found and _same(value, found[name])):
            comparison.differences.append(
                f"{name}: reported {_shown(value)}, recalculated {_shown(found.get(name))}"
            )
    if added := len(found.keys() - dict(stated).keys()):
        comparison.notes.append(f"this engine gives {added} item(s) that the report does not hold")
    return comparison


def _added_checks(reported: Result, recalculated: Result, comparison: Comparison) -> set[str]:
    """Notes each check that is not in the report and does not pass. Returns the claims to skip.

    A newer check may need a reading that was not taken at the time. The old run is then incomplete
    today, which is not a fault of the report.
    """
    later = reported["engine"] != recalculated["engine"]
    old_scopes, excused = dict(_scopes(reported)), set()
    for where, scope in _scopes(recalculated):
        old = old_scopes.get(where, scope)
        known = {check["id"] for check in old["checks"]}
        lacking = [each for each in scope["checks"] if each["id"] not in known]
        for check in (each for each in lacking if each["status"] != "pass"):
            text = f"{where}, check {check['id']}: not in the report, and gives {check['status']}"
            concealed = check["status"] == "fail" and not later
            (comparison.differences if concealed else comparison.notes).append(text)
        missing = [
            each for each in scope["checks"] if each["status"] == "missing" and each["required"]
        ]
        newly_incomplete = (old.get("status"), scope.get("status")) == ("valid", "incomplete")
        if later and newly_incomplete and all(each in lacking for each in missing):
            excused.add(f"{where}, validity")
    return excused


def _scopes(result: Result) -> list[tuple[str, Scope]]:
    return [("whole test", result), *((f"run {run['id']}", run) for run in result["runs"])]


def _claims(result: Result) -> Iterator[Claim]:
    """Everything that a result states. Each is named by its id, so that order does not matter."""
    yield "method", result["method"]
    yield "reference conditions", _NUMBER.findall(result["reference"])
    yield "runs", [run["id"] for run in result["runs"]]
    yield "limits", [limit["result"] for limit in result["limits"]]
    for number, limit in enumerate(result["limits"], 1):
        yield from _limit(f"limit {number} ({limit['result']})", limit)
    for fraction, runs in result["average_runs"].items():
        yield f"runs in the average of {fraction}", runs
    yield from _values("average", result["average"])
    for run in result["runs"]:
        yield f"run {run['id']}, validity", run["status"]
        yield from _values(f"run {run['id']}", run["results"])
    for where, scope in _scopes(result):
        for fraction, mark in scope["detection"].items():
            yield f"{where}, detection of {fraction}", mark
        for check in scope["checks"]:
            name = f"{where}, check {check['id']}"
            yield name, check["status"]
            yield f"{name}, figures found", _NUMBER.findall(check["observed"])
            yield f"{name}, figures allowed", _NUMBER.findall(check["limit"])
    if "dispositions" in result:
        yield from _dispositions(result["dispositions"])
    for row in result["statistics"]:
        yield from _values(f"statistics of {row['name']}", row["values"])
    yield from _figures(result)


def _dispositions(dispositions: Sequence[DispositionResult]) -> Iterator[Claim]:
    yield "decisions", [each["check"] for each in dispositions]
    for number, each in enumerate(dispositions, 1):
        for part in ("decision", "runs", "state", "reason", "by", "approval"):
            yield f"decision {number} ({each['check']}), {part}", each[part]


def _values(where: str, values: dict[str, Value]) -> Iterator[Claim]:
    for name, each in values.items():
        yield f"{where}, {name}", (each["value"], each["unit"])


def _limit(where: str, limit: LimitResult) -> Iterator[Claim]:
    yield f"{where}, verdict", limit["verdict"]
    yield f"{where}, allowed", (limit["limit"], limit["unit"])
    yield f"{where}, value", (limit["value"], limit["unit"])
    yield f"{where}, printed figure", limit["figure"]
    yield f"{where}, percentage of the limit", limit["percent_of_limit"]
    yield f"{where}, detection", limit["detection"]
    yield f"{where}, printed runs", [f"{run['id']}: {run['figure']}" for run in limit["runs"]]
    if "with_left_out" in limit:
        every = limit["with_left_out"]
        yield f"{where}, counting every run", every and (every["value"], every["figure"])
        yield f"{where}, printed before rounding", limit["unrounded"]


def _figures(result: Result) -> Iterator[Claim]:
    columns = [*(f"run {run['id']}" for run in result["runs"]), "average"]
    for row in (row for group in result["table"] for row in group["rows"]):
        for where, cell in zip(columns, (*row["runs"], row["average"]), strict=True):
            words = (cell["figure"], row["unit"], cell["mark"], "(left out)" * cell["left_out"])
            yield f"{where}, printed {row['name']}", " ".join(filter(None, words))
        if every := row.get("with_left_out"):
            yield f"counting every run, printed {row['name']}", every["figure"]
    cells: list[tuple[Figure, str]] = [(row, row["unit"]) for row in result["summary"]]
    cells += [(cell, row["unit"]) for row in result["statistics"] for cell in row["cells"]]
    for points in (run["points"] for run in result["runs"]):
        units = [column["unit"] for column in points["columns"]]
        cells += [each for row in points["rows"] for each in zip(row["cells"], units, strict=True)]
    for each, unit in cells:
        if each["key"] or each["figure"]:
            yield f"printed {each['key']}", (each["figure"], unit)


def _same(stated: object, found: object) -> bool:
    if isinstance(stated, tuple) and isinstance(found, tuple):
        return all(map(_same, stated, found))
    if isinstance(stated, int | float) and isinstance(found, int | float):
        return math.isclose(stated, found, rel_tol=RELATIVE_TOLERANCE)
    return stated == found


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_shown, filter(lambda part: part != "", value))) or "nothing"
    if isinstance(value, list):
        return ", ".join(map(str, value)) or "nothing"
    return "nothing" if value in (None, "") else str(value)
