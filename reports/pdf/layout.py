"""Picks and groups the parts of a test's result for the page."""

from methods.output.document import Json

RUNS_ACROSS = 4


def spans(result: Json) -> list[slice]:
    """The runs that share a table or a plot."""
    return [slice(n, n + RUNS_ACROSS) for n in range(0, len(result["runs"]), RUNS_ACROSS)]


def name_of(chapter: Json) -> str:
    about = chapter["about"]
    parts = (about.get("source"), about.get("condition"), chapter["method"]["title"])
    return ", ".join(filter(None, parts))


def headlines(result: Json) -> list[Json]:
    """For each fraction, the first of its results that has an average."""
    rows = [row for group in result["table"] for row in group["rows"]]
    chosen = []
    for fraction, used in result["average_runs"].items():
        names = (f"{fraction}_concentration", f"{fraction}_concentration_wet", fraction)
        own = [
            row | {"order": n, "used": used, "fraction": fraction}
            for n, row in enumerate(rows)
            if row["name"] in names
        ]
        chosen += sorted(own, key=lambda row: not row["average"]["figure"])[:1]
    return sorted(chosen, key=lambda row: row["order"])
