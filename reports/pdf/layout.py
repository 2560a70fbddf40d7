"""Picks and groups the parts of a test's result for the page."""

from methods.output.result import Result, ResultRow
from reports.pdf.content_types import ChapterContent

RUNS_ACROSS = 4


class Headline(ResultRow):
    fraction: str
    used: list[str]  # the runs in its average
    order: int  # its place in the table of results


def spans(result: Result) -> list[slice]:
    """Divides the runs into groups that fit across one table or plot."""
    return [slice(n, n + RUNS_ACROSS) for n in range(0, len(result["runs"]), RUNS_ACROSS)]


def name_of(chapter: ChapterContent) -> str:
    about = chapter["about"]
    parts = (about.get("source"), about.get("condition"), chapter["method"]["title"])
    return ", ".join(filter(None, parts))


def headlines(result: Result) -> list[Headline]:
    """For each fraction, the first of its results that has an average."""
    rows = [row for group in result["table"] for row in group["rows"]]
    chosen: list[Headline] = []
    for fraction, used in result["average_runs"].items():
        names = (f"{fraction}_concentration", f"{fraction}_concentration_wet", fraction)
        own: list[Headline] = [
            {**row, "order": n, "used": used, "fraction": fraction}
            for n, row in enumerate(rows)
            if row["name"] in names
        ]
        chosen += sorted(own, key=lambda row: not row["average"]["figure"])[:1]
    return sorted(chosen, key=lambda row: row["order"])
