"""An uploaded field sheet, read as far as its answers allow and tried against its run."""

from collections.abc import Iterable, Mapping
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
from methods.schema.inputs import Choice
from methods.schema.section import declared
from runs.models import Run
from runs.transfers.models import PointImport

Document = dict[str, Any]

_READ_AT = "meter_read_at"


@dataclass
class PointsPreview(Preview):
    """`points` are all that the run would have. They are empty unless the file can be imported."""

    points: list[Point] = field(default_factory=list)
    # When the file's meter readings were taken, if it has any and the run or an answer says.
    meter_read_at: str = ""
    meter_options: Mapping[str, str] = field(default_factory=dict)
    listing: list[Block] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    summary: Document | None = None

    @property
    def changes(self) -> Document:
        """What the import writes to the run's sheet."""
        convention = {_READ_AT: self.meter_read_at} if self.meter_read_at else {}
        return {"points": self.points, **convention}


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
    _settle_meter(run, sheet, answers, preview)
    points = _combined(run.sheet.get("points", []), list(sheet.points.values()), answers)
    if len(points) > MOST_ROWS:
        raise TableError(f"A run can have at most {MOST_ROWS} points; this makes {len(points)}.")
    rows = dict(enumerate(sheet.points, len(points) - len(sheet.points)))

    def located(problem: Problem) -> str:
        match problem.path:
            case ("points", int(index), *_) if index in rows:
                return f"Row {rows[index]}: {problem.message}"
            case ("meter_read_at",):
                return problem.message
        return f"On the field sheet, {problem}"

    try:
        changed = run.sheet | preview.changes | {"id": run.label, "points": points}
        loaded = run.test.method.run.load(changed)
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


def _settle_meter(run: Run, sheet: FieldSheet, answers: Answers, preview: PointsPreview) -> None:
    choice = declared(run.test.method.run).get(_READ_AT)
    if not isinstance(choice, Choice) or not _has_meter_readings(sheet.points.values()):
        return
    own, answer = run.sheet.get(_READ_AT, ""), answers.get(_READ_AT, "")
    preview.meter_options = choice.options
    preview.meter_read_at = answer if answer in choice.options else own
    present = run.sheet.get("points", [])
    if answers.get("present") == "fill":
        pairs = zip(present, sheet.points.values(), strict=False)
        present = [old for old, new in pairs if "meter_reading" not in new]
    mixed = answers.get("present") in ("append", "fill") and _has_meter_readings(present)
    if mixed and (preview.meter_read_at == "start") != (own == "start"):
        raise TableError(
            "The meter readings that would stay on the field sheet were taken the other way. "
            "A run's readings are all taken as points begin, or all as they end."
        )


def _has_meter_readings(points: Iterable[Point]) -> bool:
    return any("meter_reading" in point for point in points)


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
