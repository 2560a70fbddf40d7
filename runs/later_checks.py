"""A check that is entered in the register after the runs that it serves.

The register changes no run by itself: a person sees what would change, and takes it in.
"""

import copy
from dataclasses import dataclass
from datetime import date

from equipment.models import POST_TEST_FACTOR, Calibration
from runs import equipment
from runs.equipment import day_of, input_at, set_value, value_at
from runs.models import Run

_CHECKED_IN_THE_FIELD = ("calibration.sensor_", "calibration.field_balance_")


@dataclass(frozen=True)
class Offer:
    """`dated_as` is the key of the item's record that takes the check's date, if any does."""

    run: Run
    check: Calibration
    values: dict[str, str]
    dated_as: str = ""

    @property
    def replaces_nothing(self) -> bool:
        copied = {} if self.dated_as else equipment.copied_to(self.run.sheet)
        return all(
            value_at(self.run.sheet, key) in (None, value, copied.get(key))
            for key, value in self.values.items()
        )

    @property
    def changes(self) -> list[str]:
        return [
            f"{spec.label}: {old or 'empty'} → {new}"
            for key, new in self.values.items()
            if (spec := input_at(self.run, key)) and (old := value_at(self.run.sheet, key)) != new
        ]

    def put_on_sheet(self) -> None:
        sheet = self.run.sheet = copy.deepcopy(self.run.sheet)
        for key, value in self.values.items():
            set_value(sheet, key, value)
        if self.dated_as:
            record = next(each for each in sheet["equipment"] if each["id"] == self.check.item.code)
            kept = [each for each in record.get("copied", []) if each["input"] not in self.values]
            record["copied"] = kept + [{"input": k, "value": v} for k, v in self.values.items()]
            record[self.dated_as] = str(self.check.day)


def offers_of(check: Calibration) -> list[Offer]:
    """For the runs of open programmes that used its item, and do not have it yet."""
    if check.void_reason:
        return []
    item, offers = check.item, []
    runs = Run.objects.filter(
        test__programme__firm=item.firm_id,
        test__programme__frozen=False,
        sheet__has_key="equipment",
    )
    for run in runs.select_related("test__programme__facility", "test__source"):
        used = any((u["type"], u["id"]) == (item.sort, item.code) for u in run.sheet["equipment"])
        if used and (day := day_of(run)):
            values, dated_as = _values_for(check, day)
            values = {key: value for key, value in values.items() if input_at(run, key)}
            if (offer := Offer(run, check, values, dated_as)).changes:
                offers.append(offer)
    return offers


def _values_for(check: Calibration, day: date) -> tuple[dict[str, str], str]:
    item = check.item
    if item.sort == "meter_box":
        if check in equipment.field_checks(item, day):
            return check.factors, "field_checked"
        if check in equipment.post_test_checks(item, day):
            return {POST_TEST_FACTOR: equipment.post_test_factor(check)}, "post_checked"
        return {}, ""
    serves = check.day == day if check.worksheet.months == 0 else check.day >= day
    if item.sort == "field_balance" and check.worksheet.months != 0:
        serves = False
    factors = check.factors.items() if serves else ()
    return {key: value for key, value in factors if key.startswith(_CHECKED_IN_THE_FIELD)}, ""
