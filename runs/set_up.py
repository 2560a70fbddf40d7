"""What the next run of a test takes from the run before it, or from the test that it repeats."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from core.section_form import carried_over
from equipment.standing import is_fit, state_on
from methods.schema.equipment import SORTS
from methods.schema.inputs import Table
from methods.schema.section import declared
from methods.shared.train.series import SERIES_CHECKS
from projects.models import StackTest
from projects.site_data import same_duct
from runs.equipment import copied_to, set_value, value_at
from runs.linking import Linker
from runs.models import Run

Document = dict[str, Any]


@dataclass
class SetUp:
    """`run` is not saved, and has no readings. `cautions` are about its equipment."""

    run: Run
    earlier: Run | None
    linker: Linker
    cautions: list[str] = field(default_factory=list)

    @property
    def is_repeat(self) -> bool:
        return self.earlier is not None and self.earlier.test_id != self.run.test_id

    def unfit(self) -> list[str]:
        day = self.linker.day
        return [
            f"{item} is {state_on(item, day)} as of {day}. Calibrate it, or pick another."
            for sort in self.linker.sorts()
            for item in self.linker.linked(sort)
            if not is_fit(item, day)
        ]


def set_up_of(test: StackTest, kit: Sequence[str] = ()) -> SetUp:
    """`kit` is the plan's. It is taken unless the run before has already started from it."""
    earlier = test.runs.last() or (test.repeats.runs.last() if test.repeats else None)
    run = Run(test=test, sheet=_carried(test, earlier.sheet) if earlier else {})
    set_up = SetUp(run, earlier, Linker(run))
    if set_up.is_repeat:
        _leave_out_a_former_duct(set_up)
        _as_it_stands_today(set_up)
    if kit and (earlier is None or earlier.origins.get("kit") != list(kit)):
        set_up.linker.take_kit(kit)
        gone = sorted(set(kit) - {item.code for item in set_up.linker.in_service(kit)})
        set_up.cautions += [f"{code}, of the plan's kit, is retired." for code in gone]
    return set_up


def _carried(test: StackTest, sheet: Document) -> Document:
    kept = carried_over(test.method.run, sheet)
    for name, spec in declared(test.method.run).items():
        if isinstance(spec, Table) and kept.get(name) == list(spec.starter):
            del kept[name]
    # These come with the save, once it is known that the equipment is still the same.
    for key in (
        key for check in SERIES_CHECKS if check.holds_for == "item" for key in check.inputs
    ):
        set_value(kept, key, None)
    records = [_without_checks(record) for record in sheet.get("equipment", [])]
    for key, value in copied_to({"equipment": records}).items():
        if value_at(sheet, key) == value:
            set_value(kept, key, value)
    return kept | ({"equipment": records} if records else {})


def _without_checks(record: Document) -> Document:
    """A check of the meter, or of the balance on one day, is no part of a set-up."""
    kept = {key: each for key, each in record.items() if not key.endswith("_checked")}
    if record["type"] in ("meter_box", "field_balance") and "copied" in record:
        kept["copied"] = [
            each
            for each in record["copied"]
            if not each["input"].startswith("calibration.") or each["input"].endswith("_weight")
        ]
    return kept


def _leave_out_a_former_duct(set_up: SetUp) -> None:
    assert set_up.earlier
    if not same_duct(set_up.earlier.test.site, set_up.run.test.site):
        set_up.run.sheet.pop("points", None)
        set_up.cautions.append(
            "The duct is not as it was, so last time's points were left out. Check the nozzle too."
        )


def _as_it_stands_today(set_up: SetUp) -> None:
    linker, sheet = set_up.linker, set_up.run.sheet
    for key in copied_to(sheet):
        set_value(sheet, key, None)  # last year's, whether or not it was typed over
    for sort in linker.sorts():
        codes = linker.codes(sort)
        items = [item for item in linker.linked(sort) if item.available and linker.takes(sort)]
        set_up.cautions += [
            f"{SORTS[sort]} {code} is retired, or not in the register, and so was left out."
            for code in codes
            if code not in {item.code for item in linker.in_service(codes)}
        ]
        linker.link(sort, items, afresh=True)
    if not linker.codes("meter_box"):
        linker.link_by_name("meter_box")
    if set_up.run.sheet.get("meter_factor") and not linker.codes("meter_box"):
        set_up.cautions.append("The meter factor is the one typed last time. Check that it holds.")
