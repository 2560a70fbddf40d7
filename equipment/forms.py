from datetime import date
from typing import Any

from django import forms

from core.uploads import UploadField
from equipment.models import Item
from labweights.forms.fields import day_field
from methods.calibration.procedure import Procedure


class ItemForm(forms.ModelForm[Item]):
    class Meta:
        model = Item
        fields = ["sort", "code", "description", "in_service"]
        help_texts = {"code": "As marked on the item. Runs name it by this, so it cannot change."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("sort", "code"):
            self.fields[name].disabled = self.instance.pk is not None

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        others = self.instance.firm.equipment.exclude(pk=self.instance.pk)
        if not code.isprintable():
            raise forms.ValidationError("This holds a control character.")
        if others.filter(code__iexact=code).exists():
            raise forms.ValidationError("Another item has this ID.")
        return code


class CalibrationForm(forms.Form):
    day = day_field("Made on")
    due = day_field("Good until")
    note = forms.CharField(label="Made by, and standards used", max_length=300, required=False)
    certificate = UploadField(required=False)

    def __init__(self, data: Any, files: Any, *, procedure: Procedure, today: date) -> None:
        super().__init__(data, files, initial={"day": today})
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
                raise forms.ValidationError(f"{self.procedure.clause} allows until {latest}.")
        return due


class CertificateForm(forms.Form):
    certificate = UploadField()


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=300)
