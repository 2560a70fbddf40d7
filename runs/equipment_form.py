"""The form that chooses a run's equipment, for its page and for the API."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django import forms

from core.history import Refused
from equipment.models import POST_TEST_FACTOR, Calibration, Item
from equipment.standing import headline, is_fit, state_on
from methods.schema.equipment import SORTS
from methods.schema.errors import InputError
from runs import equipment
from runs.models import Run

# Sorts of item that a run has one of. Each is offered if the method's sheet has this input.
_SINGLE = {
    "meter_box": "meter_factor",
    "nozzle": "nozzle_diameter",
    "pitot": "pitot_coefficient",
    "field_balance": "calibration.field_balance_weight",
}
_STANDARDS = ("reference_meter", "critical_orifice")
_NONE = [("", "None")]


class EquipmentForm(forms.Form):
    def __init__(self, data: Any, run: Run) -> None:
        super().__init__(data)
        day = equipment.day_of(run)
        if day is None:
            raise Refused(
                "Give the run its start on the field sheet first: calibrations go by date."
            )
        self.run, self.day = run, day
        self.records = {each["id"]: each for each in run.sheet.get("equipment", [])}
        owned = run.test.programme.firm.equipment.prefetch_related("calibrations")
        self.items = {i.code: i for i in owned if i.in_service or i.code in self.records}
        self.checks: dict[str, Calibration] = {}
        for sort, key in _SINGLE.items():
            if equipment.input_at(run, key):
                choices = self._choices(lambda item, sort=sort: item.sort == sort)
                chosen = next((code for code, _ in choices if code in self.records), "")
                self.fields[sort] = forms.ChoiceField(
                    label=SORTS[sort], choices=_NONE + choices, initial=chosen, required=False
                )
        if equipment.input_at(run, "calibration.field_check_volume"):
            self._offer_checks("field_checked", "Field check Yc", equipment.field_checks)
        if equipment.input_at(run, POST_TEST_FACTOR):
            self._offer_checks("post_checked", "Post-test meter factor", equipment.post_test_checks)
            self.fields[
                "post_checked"
            ].help_text = "If it is over 5 % from Y, the run takes the lower of the two."
        others = self._choices(lambda item: item.sort not in (*_SINGLE, *_STANDARDS), named=True)
        if others:
            self.fields["others"] = forms.MultipleChoiceField(
                label="Sensors and other equipment",
                choices=others,
                initial=list(self.records),
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def _choices(self, wanted: Callable[..., bool], named: bool = False) -> list[tuple[str, str]]:
        def label(item: Item) -> str:
            state = "" if is_fit(item, self.day) else state_on(item, self.day)
            factors = "" if state == "failed" else headline(item.calibration_on(self.day))
            return " · ".join(filter(None, (str(item) if named else item.code, factors, state)))

        return [(code, label(item)) for code, item in self.items.items() if wanted(item)]

    def _offer_checks(
        self, name: str, label: str, checks_of: Callable[[Item, date], list[Calibration]]
    ) -> None:
        meters = (item for item in self.items.values() if item.sort == "meter_box")
        offered = {str(c.pk): c for meter in meters for c in checks_of(meter, self.day)}
        self.checks |= offered
        applied = [
            key
            for key, check in offered.items()
            if self._was_applied(check, self.records.get(check.item.code, {}), name)
        ]
        choices = [
            (
                key,
                " · ".join(
                    filter(None, (c.item.code, str(c), headline(c), "" if c.passed else "failed"))
                ),
            )
            for key, c in offered.items()
        ]
        self.fields[name] = forms.ChoiceField(
            label=label,
            choices=_NONE + choices,
            initial=applied[0] if applied else "",
            required=False,
        )

    @staticmethod
    def _was_applied(check: Calibration, record: dict[str, Any], name: str) -> bool:
        copied = {each["value"] for each in record.get("copied", [])}
        values = check.factors.values() if check.is_check else [equipment.post_test_factor(check)]
        return record.get(name) == str(check.day) and copied.issuperset(values)

    def check(self, name: str) -> Calibration | None:
        return self.checks.get(self.cleaned_data.get(name, ""))

    def clean(self) -> None:
        for name in ("field_checked", "post_checked"):
            if (check := self.check(name)) and check.item.code != self.cleaned_data.get(
                "meter_box"
            ):
                self.add_error(name, f"This is of {check.item}, which is not the one chosen.")

    def chosen(self) -> list[Item]:
        codes = [*map(self.cleaned_data.get, _SINGLE), *self.cleaned_data.get("others", [])]
        return [self.items[code] for code in codes if code]

    def save(self) -> None:
        run, checks = self.run, map(self.check, ("field_checked", "post_checked"))
        run.sheet = equipment.equipped(run, self.day, self.chosen(), *checks)
        try:
            run.test.method.run.load({"id": run.label, **run.sheet})
        except InputError as error:
            faults = " ".join(map(str, error.problems))
            raise Refused(f"These factors do not fit the field sheet. {faults}") from None
        run.save()
