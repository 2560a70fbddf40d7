"""One test's part of the report."""

from dataclasses import dataclass

from methods.output.estimates import EstimateRow, Uncertainty
from methods.output.outcome import Outcome
from methods.output.result import Block, Fact, Result
from reports.pdf import profiles, quality, results
from reports.pdf.content_types import ChapterContent
from reports.pdf.layout import name_of, spans
from reports.pdf.location import location_drawing
from reports.pdf.sections import Section, blocks, facts, prose, titled

_PORTS = "Ports"
_DRAWN = ("Inside diameter",)


@dataclass(frozen=True)
class Test:
    """A chapter of the content, with its test file recalculated for plots and uncertainty."""

    number: int
    chapter: ChapterContent
    outcome: Outcome
    # None if the recalculated figures differ from those in the chapter.
    uncertainty: Uncertainty | None

    @property
    def result(self) -> Result:
        return self.chapter["result"]

    @property
    def estimates(self) -> list[EstimateRow]:
        return self.uncertainty["results"] if self.uncertainty else []

    @property
    def survey(self) -> list[Block]:
        """Tables of what was measured at the stack before the runs."""
        plan = self.chapter.get("plan")
        return list(plan.get("tables") or []) if plan else []

    @property
    def name(self) -> str:
        return f"Test {self.number}: {name_of(self.chapter)}"


def chapter_section(test: Test) -> Section:
    chapter, result = test.chapter, test.result
    narrative, method, system = chapter.get("narrative") or {}, chapter["method"], result["units"]
    condition: list[Fact] = [
        {"label": "Operating condition", "text": chapter["about"].get("condition", "")}
    ]
    stated = chapter.get("source_facts") or []
    if any(fact["label"] == condition[0]["label"] for fact in stated):
        condition = []
    process = narrative.get("process") or ""
    description = "" if chapter["description"] in process else chapter["description"]
    drawing = location_drawing(test.outcome.method, test.outcome.test, system)
    duct: list[Block] = [
        {
            "title": "",
            "items": [
                item for item in block["items"] if not drawing or item["label"] not in _DRAWN
            ],
        }
        for block in result["setup"]
        if block["title"] == "Stack"
    ]
    plots = [
        profiles.traverse_plot(result["runs"][span], test.outcome.runs[span], system)
        for span in spans(result)
        if test.uncertainty is not None
    ]
    parts = [
        Section(
            "Source and process", [prose(description), prose(process), facts(stated + condition)]
        ),
        Section(
            "Sampling location",
            [
                prose(narrative.get("location")),
                *blocks(duct),
                *blocks(block for block in test.survey if block["title"] == _PORTS),
                *drawing,
            ],
        ),
        Section(
            "Method",
            [
                prose(narrative.get("methods") or f"{method['title']}. {method['summary']}"),
                facts([{"label": "Text followed", "text": method["citation"]}]),
            ],
        ),
        Section(
            "Results by run",
            [*results.by_run(result), titled("Plots", profiles.fractions_plot(result), *plots)],
        ),
        Section("Uncertainty", results.uncertainty(result, test.uncertainty)),
        Section("Quality checks", quality.checks(result)),
        Section("Deviations and reasons", quality.deviations(chapter)),
    ]
    return Section(name_of(chapter), parts=parts, new_page=True).numbered(f"Test {test.number}")
