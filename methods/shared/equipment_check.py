"""The check of a run against the record of its equipment, which every method makes."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from methods.equations.expression import Reading
from methods.framework.checks import Finding, lacking, rule
from methods.framework.declaration import WorkedRun
from methods.schema.equipment import Copied, UsedItem
from methods.schema.inputs import Scalar
from methods.schema.section import Section, declared


@rule(
    "Equipment calibration",
    "Calibration records",
    "fail",
    "Each item had passed a calibration by the run's date. It warns if that had lapsed, or if "
    "the sheet no longer agrees with the record.",
    cause="calibration",
)
def equipment_calibration(work: WorkedRun[Any, Any]) -> Finding | None:
    run = work.run
    if not run.equipment:
        return None
    day = run.start.astimezone(work.test.about.zone).date() if run.start else None
    faults = [fault for item in run.equipment if (fault := _unfit(item, day))]
    doubts = [doubt for item in run.equipment for doubt in _doubts(item, run, day)]
    detail = " ".join(dict.fromkeys(faults + doubts))
    if day is None and not faults:
        return lacking("The run's start, to judge its equipment by")
    limit = (f"in calibration on {day}",) if day else ()
    if detail:
        return Finding(False, limit=limit, detail=detail, only_warn=not faults)
    return Finding(True, ("all in calibration",), limit)


def _unfit(item: UsedItem, day: date | None) -> str:
    if item.result == "fail":
        return f"{item.name} had failed its calibration, or a check of it."
    if item.result == "none":
        return f"{item.name} had no calibration on record."
    if day and item.calibrated and item.calibrated > day:
        return f"{item.name} was calibrated on {item.calibrated}, after the run."
    return ""


def _doubts(item: UsedItem, run: Section, day: date | None) -> Iterator[str]:
    if day and item.due and item.due < day:
        yield f"{item.name} had lapsed: it was good until {item.due}."
    if day and day != item.chosen_for:
        yield f"The equipment was chosen for {item.chosen_for}, but the run is dated {day}."
    for copied in item.copied:
        if difference := _difference(run, copied):
            yield f"{difference}, but {copied.value} in the record of {item.name}."


def _difference(run: Section, copied: Copied) -> str:
    *groups, name = copied.input.split(".")
    holder: object = run
    for group in groups:
        holder = getattr(holder, group, None)
    spec = declared(type(holder)).get(name) if isinstance(holder, Section) else None
    if not isinstance(spec, Scalar):
        return f"“{copied.input}” is not on this method's sheet"
    on_sheet = getattr(holder, name)
    shown = on_sheet.typed if isinstance(on_sheet, Reading) else on_sheet
    try:
        agrees = _comparable(spec.parse(copied.value)) == _comparable(on_sheet)
    except ValueError:
        agrees = False
    return "" if agrees else f"{spec.label} is {shown or 'empty'} on the sheet"


def _comparable(value: object) -> object:
    return value.value if isinstance(value, Reading) else value
