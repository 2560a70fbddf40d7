"""A result as JSON and as CSV. Neither needs more than `methods.document.describe` gives."""

import csv
import io
import json
import re
from collections.abc import Iterator

from methods.output.document import Json
from methods.output.older_results import with_todays_keys
from methods.output.result import (
    CheckResult,
    DispositionResult,
    Figure,
    LimitResult,
    Result,
    ResultRow,
    SummaryRow,
    Value,
    run_id_of,
    scopes_of,
)
from methods.output.sentences import in_a_paragraph, remarks_on, why_no_verdict

COLUMNS = (
    *("record", "run", "key", "label", "value", "unit", "figure", "figure_unit"),
    *("detection", "status", "limit", "clause", "note"),
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Finds a formula after a semicolon, tab or line break, where a spreadsheet may start a cell.
_FORMULA_WITHIN = re.compile(r'(?<=[;\t\r\n])(?="*[=+@-])')


def as_json(result: Result, notice: str = "") -> str:
    return json.dumps({**result, "notice": notice} if notice else result, indent=1, allow_nan=False)


def as_csv(result: Result, notice: str = "") -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS)
    writer.writeheader()
    for row in _rows(with_todays_keys(result), notice):
        writer.writerow({column: _inert(column, cell) for column, cell in row.items()})
    return text.getvalue()


def _inert(column: str, cell: object) -> object:
    """Escapes text that a spreadsheet would run as a formula. A `figure` is always a number."""
    if not isinstance(cell, str) or column == "figure":
        return cell
    opening = "'" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else ""
    return opening + _FORMULA_WITHIN.sub("'", cell)


def _rows(result: Result, notice: str) -> Iterator[Json]:
    if notice:
        yield {"record": "notice", "note": notice}
    for key in ("method", "engine", "reference"):
        yield {"record": "about", "key": key, "note": result[key]}
    table = [row for group in result["table"] for row in group["rows"]]
    for index, run in enumerate(result["runs"]):
        left_out = (f"Not in the average of {e['name']}. {e['reason']}" for e in run["left_out"])
        yield {
            "record": "run",
            "run": run["id"],
            "status": run["status"],
            "note": " ".join(left_out),
        }
        for row in table:
            if (cell := row["runs"][index])["key"]:
                status = "left out" if cell["left_out"] else "counted"
                own = {"record": "result", "run": run["id"], "status": status}
                yield own | _figure(row["name"], row, cell, run["results"])
    for row in table:
        yield {"record": "average"} | _figure(row["name"], row, row["average"], result["average"])
    for whole in result["summary"]:
        name = whole["key"].removeprefix("average.steps.")
        yield {"record": "average"} | _figure(name, whole, whole, result["average"])
    yield from map(_limit, result["limits"])
    for scope in scopes_of(result):
        yield from (_check(run_id_of(scope), check) for check in scope["checks"])
    yield from map(_disposition, result["dispositions"])
    yield from ({"record": "rule", "note": each} for each in result["decision_rule"])


def _figure(name: str, row: ResultRow | SummaryRow, cell: Figure, values: dict[str, Value]) -> Json:
    unrounded: Json = dict(values.get(name, {}))
    return unrounded | {
        "key": name,
        "label": row["label"],
        "figure": cell["figure"],
        "figure_unit": row["unit"],
        "detection": cell.get("mark", ""),
        "note": cell["needs"] and f"Needs: {cell['needs']}",
    }


def _limit(limit: LimitResult) -> Json:
    return {
        "record": "limit",
        "key": limit["result"],
        "figure_unit": limit["unit"],
        "status": limit["verdict"],
        "clause": limit["citation"],
        "note": " ".join(filter(None, (why_no_verdict(limit), *remarks_on(limit)))),
    } | {key: limit[key] for key in ("label", "value", "unit", "figure", "detection", "limit")}


def _check(run_id: str, check: CheckResult) -> Json:
    found = check["observed"] and f"Found: {check['observed']}."
    return {
        "record": "check",
        "run": run_id,
        "key": check["id"],
        "label": check["title"],
        "note": f"{found} {check['detail']}".strip(),
    } | {key: check[key] for key in ("status", "limit", "clause")}


def _disposition(disposition: DispositionResult) -> Json:
    return {
        "record": "disposition",
        "run": ", ".join(disposition["runs"]),
        "key": disposition["check"],
        "label": disposition["title"],
        "status": "lapsed" if disposition["state"] == "lapsed" else disposition["decision"],
        "clause": disposition["clause"],
        "note": in_a_paragraph(disposition),
    }
