from datetime import date
from typing import Any

from django import forms

from accounts.models import Organisation
from core.days import show_day
from core.namesakes import query_namesakes
from core.uploads import UploadField
from equipment.models import Item, Kit
from labweights.forms.fields import day_field
from methods.calibration.procedure import Procedure
from methods.schema.equipment import SORTS


class ItemForm(forms.ModelForm[Item]):
    class Meta:
        model = Item
        fields = ["sort", "code", "description", "in_service"]
        help_texts = {"code": "As marked on the item. Runs name it by this, so it cannot change."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("sort", "code"):
            self.fields[name].disabled = self.instance.pk is not None
        query_namesakes(self, "code", self.instance.firm.equipment.all())

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        others = self.instance.firm.equipment.exclude(pk=self.instance.pk)
        _printable(code)
        if others.filter(code__iexact=code).exists():
            raise forms.ValidationError("Another item has this ID.")
        alike = Item.with_archived.filter(firm=self.instance.firm, code__iexact=code)
        sort = self.cleaned_data.get("sort", self.instance.sort)
        if old := alike.filter(sort=sort).exclude(archived_at=None).first():
            raise forms.ValidationError(f"{old.archived_notice} Restore it, or use another ID.")
        return code


class CalibrationForm(forms.Form):
    day = day_field("Made on")
    due = day_field("Good until")
    note = forms.CharField(label="Made by, and standards used", max_length=300, required=False)
    certificate = UploadField(required=False)

    def __init__(
        self, data: Any, files: Any, *, procedure: Procedure, today: date, prefix: str | None = None
    ) -> None:
        super().__init__(data, files, initial={"day": today}, prefix=prefix)
        self.procedure, self.today = procedure, today
        due = self.fields["due"]
        due.required = False
        if procedure.stage != "calibration" or procedure.months == 0:
            del self.fields["due"]
        elif procedure.months:
            months = "a month" if procedure.months == 1 else f"{procedure.months} months"
            due.help_text = f"If left empty: {months}, the longest that the method allows."
        else:
            due.help_text = "The method sets no interval. If left empty, it never falls due."

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"]
        if not date(1970, 1, 1) <= day <= self.today:
            raise forms.ValidationError("This must be a date from 1970 up to today.")
        return day

    def clean_due(self) -> date | None:
        day: date | None = self.cleaned_data.get("day")
        due: date | None = self.cleaned_data["due"]
        if day and due:
            if due < day:
                raise forms.ValidationError("This is before the calibration was made.")
            if (latest := self.procedure.latest_due(day)) and due > latest:
                raise forms.ValidationError(
                    f"{self.procedure.clause} allows until {show_day(latest)}."
                )
        return due


def kit_name_field(help_text: str) -> forms.CharField:
    return forms.CharField(
        label="Save as a kit named",
        max_length=60,
        required=False,
        help_text=help_text,
        validators=[_printable],
    )


def _printable(text: str) -> None:
    if not text.isprintable():
        raise forms.ValidationError("This holds a control character.")


class KitForm(forms.Form):
    name = forms.CharField(max_length=60, validators=[_printable])
    codes = forms.MultipleChoiceField(label="Items", widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: Any, kit: Kit) -> None:
        super().__init__(data, initial={"name": kit.name, "codes": kit.codes})
        self.kit = kit
        query_namesakes(self, "name", kit.firm.kits.exclude(pk=kit.pk))
        items = (each for each in kit.firm.equipment.all() if each.in_service)
        self.fields["codes"].choices = [(each.code, str(each)) for each in items]  # type: ignore[attr-defined]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.kit.firm.kits.exclude(pk=self.kit.pk).filter(name__iexact=name).exists():
            raise forms.ValidationError("Another kit has this name.")
        return name

    def clean_codes(self) -> list[str]:
        codes: list[str] = self.cleaned_data["codes"]
        sorts = [each.sort for each in self.kit.firm.equipment.filter(code__in=codes)]
        for sort in ("meter_box", "pitot", "field_balance"):
            if sorts.count(sort) > 1:
                raise forms.ValidationError(f"A kit has one {SORTS[sort].lower()} at most.")
        return codes


class KitChoiceForm(forms.Form):
    """`held` are the IDs that were taken from a kit before. They stay unless another is chosen."""

    def __init__(self, data: Any, firm: Organisation, held: list[str]) -> None:
        super().__init__(data)
        self.held, self.kits = held, {kit.name: kit.codes for kit in firm.kits.all()}
        self.chosen = next((name for name, codes in self.kits.items() if codes == held), "")
        if self.kits:
            self.fields["kit"] = forms.ChoiceField(
                choices=[
                    ("", "" if self.chosen else ", ".join(held)),
                    *zip(self.kits, self.kits, strict=True),
                ],
                initial=self.chosen,
                required=False,
                help_text="It gives the plan ΔH@ and the pitot coefficient, and the runs their "
                "equipment.",
            )

    def codes(self) -> list[str]:
        name = self.cleaned_data.get("kit", "")
        if "kit" not in self.data or name == self.chosen:
            return self.held
        return list(self.kits.get(name, []))


class CertificateForm(forms.Form):
    certificate = UploadField()


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=300)
