from collections import Counter
from datetime import date, datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from accounts.models import Organisation
from core.days import DayField
from core.times import parse_local
from labweights.models import Medium
from methods.quantities.units import Quantity
from methods.schema.inputs import Measure

MOST_AT_ONCE = 500
_CLOCK_ERROR = timedelta(minutes=5)


class QuantityField(forms.CharField):
    """A number, taken to be in `unit` unless it is typed with another."""

    def __init__(self, spec: Measure, unit: str, **options: Any) -> None:
        super().__init__(**options)
        self.spec, self.unit = spec, unit

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        try:
            return str(self.spec.read(str(Quantity.parse(text, self.unit))).typed) if text else ""
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class CodesField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 6}), **options)

    def clean(self, value: Any) -> list[str]:
        codes = [line.strip() for line in super().clean(value).splitlines() if line.strip()]
        if len(codes) > MOST_AT_ONCE:
            raise forms.ValidationError(f"At most {MOST_AT_ONCE} at a time.")
        if twice := [code for code, times in Counter(map(str.upper, codes)).items() if times > 1]:
            raise forms.ValidationError(f"Listed twice: {', '.join(twice)}.")
        return codes


def day_field(label: str) -> forms.DateField:
    return DayField(label=label)


def past_moment(text: str, place: Organisation, on: date | None = None) -> datetime:
    """Parses a time that is not in the future. Empty text means now."""
    try:
        moment = (
            parse_local(text, place.zone, on=on) if text else timezone.now().replace(microsecond=0)
        )
    except ValueError as error:
        raise forms.ValidationError(str(error)) from None
    if moment > timezone.now() + _CLOCK_ERROR:
        raise forms.ValidationError("This time is in the future.")
    return moment


def medium_called(code: str, lab: Organisation) -> Medium:
    medium = Medium.with_archived.filter(lab=lab, code=code.upper()).first()
    if medium is None:
        raise forms.ValidationError(f"{lab} has no filter or beaker with the ID “{code}”.")
    if medium.archived_at:
        raise forms.ValidationError(f"{medium.archived_notice} The lab can restore it.")
    return medium
