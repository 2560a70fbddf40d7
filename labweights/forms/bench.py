from datetime import date, datetime
from typing import Any

from django import forms

from core.days import show_day
from core.namesakes import query_namesakes
from core.uploads import UploadField
from labweights import balance_lines, bench, controls
from labweights.forms.fields import QuantityField, day_field, medium_called, past_moment
from labweights.models import Balance, Calibration, Medium, Session, Weighing, today_at
from methods.schema import containers
from methods.schema.section import measure_of


def _not_future(day: date, today: date) -> date:
    if not date(1971, 1, 1) <= day <= today:
        raise forms.ValidationError(
            "This date is in the future." if day.year > 1970 else "Check the year."
        )
    return day


class BalanceForm(forms.ModelForm[Balance]):
    class Meta:
        model = Balance
        fields = ["code", "protocol", "baud_rate", "framing"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["code"].disabled = bool(self.instance.pk)  # sessions name it by this
        query_namesakes(self, "code", Balance.objects.filter(lab=self.instance.lab))

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if Balance.objects.filter(lab=self.instance.lab, code=code).exclude(pk=self.instance.pk):
            raise forms.ValidationError("The lab already has a balance with this ID.")
        return code


class CalibrationForm(forms.ModelForm[Calibration]):
    day = day_field("Calibrated on")
    due = day_field("Good until")
    file = UploadField(label="Certificate", required=False)

    class Meta:
        model = Calibration
        fields = ["day", "due", "certificate"]

    def clean_day(self) -> date:
        return _not_future(self.cleaned_data["day"], today_at(self.instance.balance.lab))

    def clean_due(self) -> date:
        due: date = self.cleaned_data["due"]
        if due < self.cleaned_data.get("day", due):
            raise forms.ValidationError("This is before the calibration.")
        return due


class SessionForm(forms.ModelForm[Session]):
    day = day_field("Date")

    class Meta:
        model = Session
        fields = ["day"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["day"].disabled = bool(self.instance.pk) and self.instance.weighings.exists()

    def clean_day(self) -> date:
        return _not_future(self.cleaned_data["day"], today_at(self.instance.lab))

    def save_with(self, conditions: dict[str, str]) -> Session:
        self.instance.adopt(conditions)
        as_it_was = Session.objects.filter(pk=self.instance.pk or 0).first()
        session = self.save()
        for each in (session, as_it_was) if as_it_was else ():
            controls.review(each)
        return session


class MassField(QuantityField):
    """A mass as typed, or a balance's whole line from a keyboard wedge or the serial port."""

    def __init__(self, **options: Any) -> None:
        spec, longest = measure_of(containers.Weighing, "mass"), balance_lines.LONGEST_LINE
        super().__init__(spec, "g", strip=False, max_length=longest, **options)

    def clean(self, value: Any) -> str:
        self.run_validators(value)  # its length, before any pattern is tried on it
        if value and value.strip() and not balance_lines.is_typed(value):
            try:
                value = str(balance_lines.read_line(value))
            except ValueError as error:
                raise forms.ValidationError(str(error)) from None
        return super().clean((value or "").strip())


class WeighingForm(forms.Form):
    item = forms.CharField(label="Filter or beaker ID", max_length=40)
    stage = forms.ChoiceField(choices=[("", "As due"), *Weighing.Stage.choices], required=False)
    mass = MassField(label="Mass (g)", help_text="Or with a unit: 371.2 mg.")
    time = forms.CharField(required=False, help_text="Such as 08:05. Empty means now.")
    exposure = QuantityField(
        measure_of(containers.Weighing, "exposure"),
        "s",
        label="Exposure (s)",
        required=False,
        help_text="Out of the desiccator. Optional.",
    )
    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, session: Session, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.session = session
        self.fields["mass" if self.is_bound else "item"].widget.attrs["autofocus"] = True
        for name in ("item", "mass"):
            self.fields[name].widget.attrs["autocomplete"] = "off"

    def clean_item(self) -> Medium:
        return medium_called(self.cleaned_data["item"], self.session.lab)

    def clean_time(self) -> datetime:
        lab, day, text = self.session.lab, self.session.day, self.cleaned_data["time"]
        if not text and day != today_at(lab):
            raise forms.ValidationError(
                f"Give the time at which this was weighed on {show_day(day)}."
            )
        moment = past_moment(text, lab, on=day)
        if moment.astimezone(lab.zone).date() != day:
            raise forms.ValidationError(
                f"This session is of {show_day(day)}. Start another for a different day."
            )
        return moment

    def clean(self) -> None:
        if self.errors:
            return
        values, sent = self.cleaned_data, self.data["mass"]
        self.weighing = Weighing(
            session=self.session,
            medium=values["item"],
            stage=values["stage"] or bench.stage_due(values["item"]),
            mass=values["mass"],
            line="" if balance_lines.is_typed(sent) else sent[:80],
            exposure=values["exposure"],
            at=values["time"],
        )
        if not self.weighing.stage:
            unsure = f"{values['item']} is tared, and no run lists it yet. Choose Final or Control."
            raise forms.ValidationError({"stage": unsure})
        if objection := bench.objection_to(self.weighing):
            raise forms.ValidationError({"item": objection})
        # A confirmation covers one exact reading, so a corrected reading is judged afresh.
        if values["confirmed"] != str(self.weighing) and (
            doubts := bench.doubts_about(self.weighing)
        ):
            self.data = {**dict(self.data.items()), "confirmed": str(self.weighing)}
            raise forms.ValidationError(
                {"mass": [*doubts, "Correct it, or record it again to confirm."]}
            )


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=300, widget=forms.TextInput({"autofocus": True}))
