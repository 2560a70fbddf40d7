"""A result as plain text."""

import textwrap
from collections.abc import Iterator

from methods.output.result import Result
from methods.output.sentences import in_a_paragraph, remarks_on, why_no_verdict
from methods.published.registry import METHODS

_VERDICTS = {
    "within": "within the limit",
    "exceeds": "EXCEEDS the limit",
    "unknown": "NO VERDICT on the limit",
}
_WORST_FIRST = ("fail", "warn", "missing", "attested")


def as_text(result: Result) -> str:
    heading = f"{METHODS[result['method']].title}, at {result['reference']}"
    parts = (
        [heading],
        _table(result),
        _limits(result),
        _checks(result),
        _dispositions(result),
        _uncertainty(result),
        _working(result),
    )
    return "\n\n".join(filter(None, ("\n".join(part) for part in parts)))


def _table(result: Result) -> Iterator[str]:
    rows = [
        ["", "", *(f"Run {run['id']}" for run in result["runs"]), "Average"],
        ["Status", "", *(run["status"] for run in result["runs"]), ""],
    ]
    for row in (row for group in result["table"] for row in group["rows"]):
        figures = (
            f"{cell['figure'] or '–'} {cell['mark']}".strip()
            for cell in (*row["runs"], row["average"])
        )
        rows.append([row["label"], row["unit"], *figures])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for cells in rows:
        aligned = (
            text.ljust(width) if column < 2 else text.rjust(width)
            for column, (text, width) in enumerate(zip(cells, widths, strict=True))
        )
        yield "  ".join(aligned).rstrip()


def _limits(result: Result) -> Iterator[str]:
    for run in result["runs"]:
        for each in run["left_out"]:
            yield f"Run {run['id']} is not in the average of {each['name']}. {each['reason']}"
    for whole in result["summary"]:
        yield f"{whole['label']}: {whole['figure'] or '–'} {whole['unit']}".rstrip()
    for row in result["statistics"]:
        _, deviation, low, high = (cell["figure"] for cell in row["cells"])
        spread = f"standard deviation {deviation}, 95 % interval {low} to {high}"
        yield f"{row['label']}: {spread} {row['unit']}"
    for limit in result["limits"]:
        allowed = f"{limit['limit']} {limit['unit']}"
        found = f"{limit['figure']} {limit['unit']}" if limit["figure"] else "no result"
        yield f"{limit['label']}: {found}, {_VERDICTS[limit['verdict']]} of {allowed}"
        yield from (f"  {each}" for each in (why_no_verdict(limit), *remarks_on(limit)) if each)
    yield from result["decision_rule"]


def _dispositions(result: Result) -> Iterator[str]:
    if result["dispositions"]:
        yield "Decisions"
        yield from (f"  {in_a_paragraph(each)}" for each in result["dispositions"])


def _checks(result: Result) -> Iterator[str]:
    scopes = [("Test", result), *((f"Run {run['id']}", run) for run in result["runs"])]
    for name, scope in (each for each in scopes if each[1]["checks"]):
        others = [check for check in scope["checks"] if check["status"] != "pass"]
        yield f"{name}: {len(scope['checks']) - len(others)} of {len(scope['checks'])} checks pass"
        for check in sorted(others, key=lambda c: _WORST_FIRST.index(c["status"])):
            found = (
                f"{check['observed']} (limit: {check['limit']})."
                if check["observed"] and check["limit"]
                else ""
            )
            words = (f"{check['title']} ({check['clause']}).", found, check["detail"])
            yield f"  {check['status']:9}{' '.join(filter(None, words))}"


def _uncertainty(result: Result) -> Iterator[str]:
    if "uncertainty" not in result:
        return
    uncertainty = result["uncertainty"]
    yield "Uncertainty"
    yield from textwrap.wrap(uncertainty["method"], 100)
    for row in uncertainty["results"]:
        yield f"{row['label']}, {row['unit']}"
        cells = [*((f"Run {run['id']}", run) for run in row["runs"]), ("Average", row["average"])]
        for name, cell in cells:
            if cell and cell["withheld"]:
                yield f"  {name}: {cell['figure']}, uncertainty {cell['expanded']}"
            elif cell and cell["figure"]:
                percent = f" ({cell['percent']} %)" if cell["percent"] else ""
                yield f"  {name}: {cell['figure']} ± {cell['expanded']}{percent}"
        for each in row["budget"]:
            yield f"    {each['share']:>5} %  {each['label']}"
    yield "Tolerances"
    for stated in uncertainty["tolerances"]:
        yield f"  {stated['label']}: {stated['tolerance']} ({stated['basis']})"


def _working(result: Result) -> Iterator[str]:
    for step in result.get("working", []):
        if "formula" in step:
            yield f"{step['key']}: {step['label']}"
            yield f"  {step['symbol']} = {step['formula']}"
            yield f"    = {step['substituted']} = {step['figure']} {step['unit']}".rstrip()
