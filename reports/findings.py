"""A report's headline results, stored at signing so that the portal can list them quickly."""

from collections.abc import Iterator, Sequence
from typing import NotRequired

from typing_extensions import TypedDict

from methods.output.result import LimitResult, scopes_of
from methods.output.sentences import why_no_verdict
from methods.quantities.units import Quantity, parse_unit
from reports.pdf.layout import headlines
from runs.calculating import Standing


class Finding(TypedDict):
    """One result of one test. Findings with the same source, name and basis form a trend."""

    source: int
    day: str
    method: str
    condition: str
    qualified: bool  # some check failed or is missing
    name: str
    label: str
    reference: str
    basis: str
    si: float | None
    figure: str
    mark: str
    unit: str
    limit: str
    limit_si: float | None
    verdict: str
    withheld: NotRequired[str]
    with_left_out: NotRequired[str]


def findings_of(standings: Sequence[Standing]) -> list[Finding]:
    return [finding for standing in standings for finding in _findings(standing)]


def _findings(standing: Standing) -> Iterator[Finding]:
    test, result, metric = standing.test, standing.result(), standing.result("metric")
    assert result is not None
    assert metric is not None
    checks = [check for scope in scopes_of(result) for check in scope["checks"]]

    def without_limit(name: str, label: str, figure: str, mark: str, unit: str) -> Finding:
        average = result["average"].get(name)
        return {
            "source": test.source_id,
            "day": min((run["period"][:10] for run in result["runs"] if run["period"]), default=""),
            "method": test.method.title,
            "condition": test.condition,
            "qualified": any(check["status"] in ("fail", "missing") for check in checks),
            "name": name,
            "label": label,
            # Concentrations at different reference conditions belong to different trends.
            "reference": _basis(name, result["reference"]),
            "basis": _basis(name, metric["reference"]),
            "si": float(parse_unit(average["unit"]).to_si(average["value"])) if average else None,
            "figure": figure,
            "mark": mark,
            "unit": unit,
            "limit": "",
            "limit_si": None,
            "verdict": "",
        }

    for limit, stated in zip(result["limits"], test.plan.get("limits", ()), strict=True):
        name, label, allowed = limit["result"], limit["label"], Quantity.parse(stated["value"])
        every = limit["with_left_out"]
        finding = without_limit(name, label, limit["figure"], limit["detection"], limit["unit"])
        # A yearly mass, or a total over stacks, is a different trend from the source's own rate.
        if limit["value"] is not None and label != test.method.label_of(name):
            finding["basis"] = label
        yield finding | {
            "si": _judged_in_si(limit, allowed),
            "limit": limit["limit"],
            "limit_si": float(allowed.si),
            "verdict": limit["verdict"],
            "withheld": why_no_verdict(limit),
            "with_left_out": every["figure"] if every else "",
        }
    limited = {limit["result"] for limit in result["limits"]}
    for row in headlines(result):
        if row["name"] not in limited and (cell := row["average"])["figure"]:
            yield without_limit(
                row["name"], row["label"], cell["figure"], cell["mark"], row["unit"]
            )


def _judged_in_si(limit: LimitResult, allowed: Quantity) -> float | None:
    """The value that was compared with the limit, which is rounded if the permit says so."""
    if limit["value"] is None:
        return None
    judged = float(limit["figure"]) if limit["unrounded"] else limit["value"]
    return float(allowed.unit.to_si(judged))


def _basis(name: str, reference: str) -> str:
    if "concentration" not in name:
        return ""
    return reference if "_at_" in name else reference.partition(";")[0]
