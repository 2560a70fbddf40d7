"""The forms that give runs their equipment and its checks, for pages and for the API."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django import forms

from core.history import Refused
from equipment.models import POST_TEST_FACTOR, Calibration, Item
from equipment.standing import described, headline
from methods.schema.equipment import SORTS
from projects.models import Programme
from runs import equipment
from runs.later_checks import Offer, offers_of
from runs.linking import SINGLE, STANDARDS
from runs.models import Run
from runs.sheets import save_equipped

_NONE = [("", "None")]


class EquipmentForm(forms.Form):
    def __init__(self, data: Any, run: Run, otherwise: date | None = None) -> None:
        """`otherwise` is the day to go by until the run has a start."""
        super().__init__(data)
        day = equipment.day_of(run) or otherwise
        if day is None:
            raise Refused(
                "Give the run its start on the field sheet first: calibrations go by date."
            )
        self.run, self.day = run, day
        self.records = {each["id"]: each for each in run.sheet.get("equipment", [])}
        owned = Item.by_code(run.test.programme.firm).values()
        self.items = {i.code: i for i in owned if i.available or i.code in self.records}
        self.checks: dict[str, Calibration] = {}
        for sort, key in SINGLE.items():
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
        others = self._choices(lambda item: item.sort not in (*SINGLE, *STANDARDS), named=True)
        if others:
            self.fields["others"] = forms.MultipleChoiceField(
                label="Sensors and other equipment",
                choices=others,
                initial=list(self.records),
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def _choices(self, wanted: Callable[..., bool], named: bool = False) -> list[tuple[str, str]]:
        return [
            (code, described(item, self.day, str(item) if named else ""))
            for code, item in self.items.items()
            if wanted(item)
        ]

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
        codes = [*map(self.cleaned_data.get, SINGLE), *self.cleaned_data.get("others", [])]
        return [self.items[code] for code in codes if code]

    def save(self, *, to_empty_sheets: bool = False) -> list[str]:
        run, checks = self.run, map(self.check, ("field_checked", "post_checked"))
        run.sheet = equipment.equipped(run, self.day, self.chosen(), *checks)
        return save_equipped(run, to_empty_sheets=to_empty_sheets)


class LaterCheckForm(forms.Form):
    def __init__(self, data: Any, check: Calibration) -> None:
        super().__init__(data)
        self.check = check
        offers = offers_of(check)
        self.fields["runs"] = forms.MultipleChoiceField(
            choices=[(str(each.run.pk), self._label(each)) for each in offers],
            initial=[str(each.run.pk) for each in offers if each.replaces_nothing],
            widget=forms.CheckboxSelectMultiple,
        )

    @staticmethod
    def _label(offer: Offer) -> str:
        run = offer.run
        where = f"{run.test.programme.code}, {run.test}, run {run.label} of {equipment.day_of(run)}"
        return f"{where}. {'; '.join(offer.changes)}"

    def save(self) -> list[Run]:
        chosen = Run.objects.filter(pk__in=self.cleaned_data["runs"])
        Programme.lock_open(list(chosen.values_list("test__programme", flat=True)))
        offers = [o for o in offers_of(self.check) if str(o.run.pk) in self.cleaned_data["runs"]]
        if not offers:
            raise Refused("These runs have the check already.")
        for offer in offers:
            offer.run.refresh_from_db()  # it may follow one that has just been saved
            offer.put_on_sheet()
            save_equipped(offer.run, to_empty_sheets=False)
        return [offer.run for offer in offers]
