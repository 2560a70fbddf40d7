import re
from collections import Counter
from datetime import date, datetime, timedelta
from typing import Annotated, Any

from django import forms
from django.utils import timezone

from fluebook.accounts.models import Organisation
from fluebook.core.history import Refused
from fluebook.core.times import parse_local
from fluebook.labweights import bench
from fluebook.labweights.models import Container, Medium, Session, Weighing, today_at
from fluebook.methods import containers
from fluebook.methods.inputs import Group, Measure
from fluebook.methods.registry import METHODS
from fluebook.methods.section import EMPTY_GROUP, Section, declared
from fluebook.methods.units import Quantity

MOST_MEDIA_AT_ONCE = 500
_CODE = re.compile(r"[\w./#-]{1,40}")
_CLOCK_ERROR = timedelta(minutes=5)


class Dryings(Section):
    tare_drying: Annotated[containers.Drying, Group("Drying before the tare")] = EMPTY_GROUP
    final_drying: Annotated[containers.Drying, Group("Drying before the final weighing")] = (
        EMPTY_GROUP
    )


def medium_called(code: str, lab: Organisation) -> Medium:
    medium = Medium.objects.filter(lab=lab, code=code.upper()).first()
    if medium is None:
        raise forms.ValidationError(f"{lab} has no filter or beaker with the ID “{code}”.")
    return medium


class NewMediaForm(forms.Form):
    kind = forms.ChoiceField(
        choices=[("filter", "Filters"), ("beaker", "Beakers"), ("jar", "Jars")]
    )
    method = forms.ChoiceField(
        label="Tare by the rules of", choices=[(key, each.title) for key, each in METHODS.items()]
    )
    codes = forms.CharField(
        label="IDs",
        widget=forms.Textarea({"rows": 6}),
        help_text="One on each line. Case is ignored.",
    )

    def __init__(self, lab: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lab = lab

    def clean_codes(self) -> list[str]:
        codes = [
            line.strip().upper() for line in self.cleaned_data["codes"].splitlines() if line.strip()
        ]
        if len(codes) > MOST_MEDIA_AT_ONCE:
            raise forms.ValidationError(f"Add at most {MOST_MEDIA_AT_ONCE} at a time.")
        known = Medium.objects.filter(lab=self.lab, code__in=codes).values_list("code", flat=True)
        faults = {
            "An ID is up to 40 letters, digits and - . / # _ with no spaces": [
                c for c in codes if not _CODE.fullmatch(c)
            ],
            "Listed twice": [code for code, times in Counter(codes).items() if times > 1],
            "Already in the book": list(known),
        }
        if errors := [f"{fault}: {', '.join(found)}." for fault, found in faults.items() if found]:
            raise forms.ValidationError(errors)
        return codes


class ContainerForm(forms.ModelForm[Container]):
    medium_code = forms.CharField(required=False, max_length=40)

    class Meta:
        model = Container
        fields = ["label"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        container, box = self.instance, self.fields["medium_code"]
        box.label = f"{container.role.medium.capitalize()} ID"
        box.initial = container.medium.code if container.medium else ""
        box.help_text = (
            "As the lab tared it."
            if container.role.medium == "filter"
            else "The lab can add this later."
        )
        box.widget.attrs |= {"list": "free-media", "autocomplete": "off", "autofocus": True}

    @property
    def free_media(self) -> list[str]:
        media = Medium.objects.filter(
            lab=self.instance.lab, kind=self.instance.role.medium, container=None
        )
        return sorted(media.values_list("code", flat=True)[:MOST_MEDIA_AT_ONCE])

    def clean_label(self) -> str:
        label: str = self.cleaned_data["label"]
        others = self.instance.programme.containers.exclude(pk=self.instance.pk)
        if others.filter(label=label).exists():
            raise forms.ValidationError("Another container of this programme has this label.")
        return label

    def clean_medium_code(self) -> str:
        code: str = self.cleaned_data["medium_code"]
        container = self.instance
        medium = medium_called(code, container.lab) if code else None
        if medium and medium.kind != container.role.medium:
            raise forms.ValidationError(
                f"{medium.code} is a {medium.kind}, not a {container.role.medium}."
            )
        if medium and Container.objects.filter(medium=medium).exclude(pk=container.pk).exists():
            raise forms.ValidationError(f"{medium} is already used for another sample.")
        container.medium = medium
        return code

    def save_with(self, sample: dict[str, Any]) -> Container:
        medium = self.instance.medium
        if "net" in sample and medium and medium.weighings.filter(stage="final", void_reason=""):
            raise Refused(f"{medium} has final weighings, so it cannot also have a net mass.")
        self.instance.sample = sample
        return self.save()


class SessionForm(forms.ModelForm[Session]):
    day = forms.DateField(
        label="Date", input_formats=["%Y-%m-%d"], help_text="Year first, as in 2026-03-16."
    )

    class Meta:
        model = Session
        fields = ["day"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["day"].disabled = bool(self.instance.pk) and self.instance.weighings.exists()

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"]
        if not date(1971, 1, 1) <= day <= today_at(self.instance.lab):
            raise forms.ValidationError(
                "This date is in the future." if day.year > 1970 else "Check the year."
            )
        return day


class WeighingForm(forms.Form):
    item = forms.CharField(label="Filter or beaker ID", max_length=40)
    stage = forms.ChoiceField(choices=[("tare", "Tare"), ("final", "Final")])
    mass = forms.CharField(label="Mass (g)", help_text="Or type the unit: 371.2 mg.")
    time = forms.CharField(required=False, help_text="Such as 08:05. Empty means now.")
    exposure = forms.CharField(
        label="Exposure (s)", required=False, help_text="Out of the desiccator. Optional."
    )
    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, session: Session, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.session = session
        self.fields["mass" if self.is_bound else "item"].widget.attrs["autofocus"] = True

    def clean_item(self) -> Medium:
        return medium_called(self.cleaned_data["item"], self.session.lab)

    def clean_mass(self) -> str:
        return self._quantity("mass", "g")

    def clean_exposure(self) -> str:
        return self._quantity("exposure", "s") if self.cleaned_data["exposure"] else ""

    def _quantity(self, name: str, unit: str) -> str:
        spec = declared(containers.Weighing)[name]
        assert isinstance(spec, Measure)
        try:
            return str(spec.read(str(Quantity.parse(self.cleaned_data[name], unit))).typed)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean_time(self) -> datetime:
        lab, day, text = self.session.lab, self.session.day, self.cleaned_data["time"]
        if not text and day != today_at(lab):
            raise forms.ValidationError(f"Give the time at which this was weighed on {day}.")
        try:
            moment = (
                parse_local(text, lab.zone, on=day)
                if text
                else timezone.now().replace(microsecond=0)
            )
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        if moment.astimezone(lab.zone).date() != day:
            raise forms.ValidationError(
                f"This session is of {day}. Start another for a different day."
            )
        if moment > timezone.now() + _CLOCK_ERROR:
            raise forms.ValidationError("This time is in the future.")
        return moment

    def clean(self) -> None:
        if self.errors:
            return
        values = self.cleaned_data
        self.weighing = Weighing(
            session=self.session,
            medium=values["item"],
            stage=values["stage"],
            mass=values["mass"],
            exposure=values["exposure"],
            at=values["time"],
        )
        if objection := bench.objection_to(self.weighing):
            raise forms.ValidationError({"stage": objection})
        # The confirmation is of this very reading, so a corrected one is judged afresh.
        if values["confirmed"] != str(self.weighing) and (
            doubts := bench.doubts_about(self.weighing)
        ):
            self.data = {**dict(self.data.items()), "confirmed": str(self.weighing)}
            raise forms.ValidationError(
                {"mass": [*doubts, "Correct it, or record it again to confirm."]}
            )


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=300, widget=forms.TextInput({"autofocus": True}))
