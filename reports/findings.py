"""A report's headline results, kept beside it at signing so that years of them list quickly."""

from collections.abc import Iterator, Sequence

from methods.framework.wording import why_no_verdict
from methods.output.document import Json
from methods.quantities.units import Quantity, parse_unit
from reports.pdf.layout import headlines
from runs.calculating import Standing


def findings_of(standings: Sequence[Standing]) -> list[Json]:
    return [finding for standing in standings for finding in _findings(standing)]


def _findings(standing: Standing) -> Iterator[Json]:
    test, result, metric = standing.test, standing.result(), standing.result("metric")
    assert result is not None
    assert metric is not None
    checks = [check for scope in (result, *result["runs"]) for check in scope["checks"]]
    common = {
        "source": test.source_id,
        "day": min((run["period"][:10] for run in result["runs"] if run["period"]), default=""),
        "method": test.method.title,
        "condition": test.condition,
        "qualified": any(check["status"] in ("fail", "missing") for check in checks),
    }

    def entry(name: str, label: str) -> Json:
        average = result["average"].get(name)
        return common | {
            "name": name,
            "label": label,
            # Concentrations at other reference conditions are another series.
            "reference": _basis(name, result["reference"]),
            "basis": _basis(name, metric["reference"]),
            "si": average and float(parse_unit(average["unit"]).to_si(average["value"])),
        }

    for limit, stated in zip(result["limits"], test.plan.get("limits", ()), strict=True):
        allowed = Quantity.parse(stated["value"])
        every = limit["with_left_out"]
        yield (
            entry(limit["result"], limit["label"])
            | _in_limit_terms(limit, allowed, test.method.label_of(limit["result"]))
            | {
                "figure": limit["figure"],
                "mark": limit["detection"],
                "unit": limit["unit"],
                "limit": limit["limit"],
                "limit_si": float(allowed.si),
                "verdict": limit["verdict"],
                "withheld": why_no_verdict(limit),
                "with_left_out": every["figure"] if every else "",
            }
        )
    limited = {limit["result"] for limit in result["limits"]}
    for row in headlines(result):
        if row["name"] not in limited and row["average"]["figure"]:
            yield entry(row["name"], row["label"]) | {
                "figure": row["average"]["figure"],
                "mark": row["average"]["mark"],
                "unit": row["unit"],
                "limit": "",
                "limit_si": None,
                "verdict": "",
            }


def _in_limit_terms(limit: Json, allowed: Quantity, plain_label: str) -> Json:
    """A year's mass, or a total over stacks, is another series than the source's own rate."""
    if limit["value"] is None:
        return {"si": None}
    shown = float(limit["figure"]) if limit["unrounded"] else limit["value"]
    series = {} if limit["label"] == plain_label else {"basis": limit["label"]}
    return {"si": float(allowed.unit.to_si(shown))} | series


def _basis(name: str, reference: str) -> str:
    if "concentration" not in name:
        return ""
    return reference if "_at_" in name else reference.partition(";")[0]
