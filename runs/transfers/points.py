"""An uploaded field sheet, read as far as its answers allow and tried against its run."""

from dataclasses import dataclass, field
from typing import Any

from core.section_form import MOST_ROWS
from core.spreadsheets.cells import abridged
from core.spreadsheets.errors import Answers, Question, TableError, Unanswered
from core.spreadsheets.point_columns import point_inputs
from core.spreadsheets.points import FieldSheet, Point, open_sheet, read_sheet
from core.spreadsheets.table import as_ranges
from labweights.imports.preview import Preview
from methods.output.listing import list_inputs
from methods.output.result import Block
from methods.schema.errors import InputError, Problem
from runs.models import Run
from runs.transfers.models import PointImport

Document = dict[str, Any]


@dataclass
class PointsPreview(Preview):
    """`points` are all that the run would have. They are empty unless the file can be imported."""

    points: list[Point] = field(default_factory=list)
    listing: list[Block] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    summary: Document | None = None


def preview_of(upload: PointImport) -> PointsPreview:
    preview, test = PointsPreview(), upload.run.test
    inputs = point_inputs(test.method, test.choices)
    try:
        preview.table = open_sheet(upload.content(), inputs, upload.answers)
        _try_on(upload.run, read_sheet(preview.table, inputs), upload.answers, preview)
    except Unanswered as unanswered:
        preview.questions = list(unanswered.questions)
    except TableError as error:
        preview.problems = list(error.problems)
    return preview


def _try_on(run: Run, sheet: FieldSheet, answers: Answers, preview: PointsPreview) -> None:
    points = _combined(run.sheet.get("points", []), list(sheet.points.values()), answers)
    if len(points) > MOST_ROWS:
        raise TableError(f"A run can have at most {MOST_ROWS} points; this makes {len(points)}.")
    rows = dict(enumerate(sheet.points, len(points) - len(sheet.points)))

    def located(problem: Problem) -> str:
        match problem.path:
            case ("points", int(index), *_) if index in rows:
                return f"Row {rows[index]}: {problem.message}"
        return f"On the field sheet, {problem}"

    try:
        loaded = run.test.method.run.load({**run.sheet, "id": run.label, "points": points})
    except InputError as error:
        raise TableError(*abridged([located(each) for each in error.problems])) from None
    fates = {"Read": list(sheet.points), **sheet.set_aside}
    others = [name for name in type(loaded).model_fields if name != "points"]
    preview.points = points
    preview.listing = list_inputs(loaded, run.test.zone, without=others)
    preview.doubts = abridged([located(each) for each in loaded.doubts()])
    preview.summary = {
        "rows": sum(map(len, fates.values())),
        "fates": [(fate, len(numbers), as_ranges(numbers)) for fate, numbers in fates.items()],
        "remarks": sheet.remarks,
    }


def _combined(present: list[Point], new: list[Point], answers: Answers) -> list[Point]:
    if not present:
        return new
    options = {"replace": "Replace them", "append": "Keep them, and add the file's after them"}
    if [str(point.get("id")) for point in present] == [point["id"] for point in new]:
        options["fill"] = "Fill them in: the file's readings win, and the others stay"
    text = f"The field sheet already has points ({len(present)}). What should become of them?"
    match Question("present", text, options).answer_in(answers):
        case "append":
            return present + new
        case "fill":
            return [old | read for old, read in zip(present, new, strict=True)]
    return new
