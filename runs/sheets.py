"""A run's field sheet as a form, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.history import Refused
from core.section_form import SectionForm
from methods.quantities.kinds import System
from methods.schema.errors import InputError
from methods.schema.size_limits import MOST_RUNS, TOO_MANY_RUNS
from runs import series_checks
from runs.equipment import day_of
from runs.equipment_boxes import EquipmentBoxes
from runs.linking import Linker
from runs.models import Run
from runs.planning.working import next_run, take_findings


class SheetForm(SectionForm):
    def __init__(self, run: Run, typed: Mapping[str, Any] | None, system: System) -> None:
        test = run.test
        document = {"id": run.label, **run.sheet} if run.label else {}
        super().__init__(
            test.method.run, document, typed, system=system, choices=test.choices, zone=test.zone
        )
        self.equipment = EquipmentBoxes(run, typed)
        self.blocks.insert(0, self.equipment.block)

    def explain_checks(self, run: Run) -> None:
        hints = dict(series_checks.hints_for(run))
        for cell in self.cells():
            if cell.name in hints:
                cell.spec = replace(cell.spec, help=f"{cell.spec.help} {hints[cell.name]}".strip())


def sheet_form(run: Run, typed: Mapping[str, Any] | None, system: System) -> SheetForm:
    sheet = SheetForm(run, typed, system)
    if sheet.is_valid() and (objection := objection_to(run, sheet.document["id"])):
        sheet.add_error("id", objection)
    return sheet


def objection_to(run: Run, label: str) -> str:
    """Why the run cannot be in its test under this name; empty if it can."""
    others = run.test.runs.exclude(pk=run.pk)
    if others.filter(label=label).exists():
        return "This test already has a run with this name."
    return TOO_MANY_RUNS if run.pk is None and others.count() >= MOST_RUNS else ""


def save_sheet(run: Run, sheet: SectionForm, *, scripted: bool = False) -> list[str]:
    """Says what else changed. `scripted` is for a sheet that the page's script has sent."""
    is_new, before, day = run.pk is None, run.sheet, day_of(run)
    untouched, links = before, {}
    if is_new and not run.label:
        # The tablet may have begun from an older start than this, so all that it shows stands.
        start = next_run(run.test).run
        run.origins, before, untouched = start.origins, start.sheet, {}
        links = {key: before[key] for key in ("equipment",) if key in before}
    run.sheet = links | sheet.document
    run.label = run.sheet.pop("id")
    linker = Linker(run, untouched)
    if isinstance(sheet, SheetForm):
        sheet.equipment.apply(linker, before, scripted=scripted)
    if is_new or day_of(run) not in (day, None):
        linker.redate()
    told = save_equipped(run)
    if is_new:
        take_findings(run.test)
    return told


def save_equipped(run: Run, *, to_empty_sheets: bool = True) -> list[str]:
    """Saves a sheet to which the register has given values."""
    run.sheet = series_checks.without_superseded(run.sheet)
    try:
        run.test.method.run.load({"id": run.label, **run.sheet})
    except InputError as error:
        faults = " ".join(map(str, error.problems))
        raise Refused(f"These factors do not fit the field sheet. {faults}") from None
    return series_checks.save_with_checks(run, to_empty_sheets=to_empty_sheets)
