from typing import Any

from django import forms

from accounts.forms import SetupForm, zone_field
from accounts.models import Membership, Organisation, User
from accounts.roles import Kind, Role
from config.firms import choices
from core.countries import COUNTRIES, country_choices
from core.history import acting_as
from core.times import zone_choices
from labweights.models import LabPolicy
from reports.models import ReportPolicy

_NEW_LAB = "new"


class CountrySelect(forms.Select):
    """Each option lists its time zones, for country.js."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if country := COUNTRIES.get(value):
            option["attrs"]["data-zones"] = " ".join(country.zones)
        return option


def _country_field(empty: str) -> forms.ChoiceField:
    return forms.ChoiceField(
        choices=[("", empty), *country_choices()],
        required=False,
        widget=CountrySelect,
        help_text="It sets the usual units, the order of dates, the paper and the spelling.",
    )


def _signing_alone_field() -> forms.BooleanField:
    return forms.BooleanField(
        label="A report may be signed without a second person's approval",
        required=False,
        help_text="Otherwise, someone other than its author must approve each draft.",
    )


def _own_release_field() -> forms.BooleanField:
    return forms.BooleanField(
        label="A supervisor may release their own weighings",
        required=False,
        help_text="In your own lab. Otherwise, one person weighs and another releases the weights.",
    )


class FirmSetupForm(SetupForm):
    """Each choice that is left out gives the stricter rule."""

    country = _country_field("Choose…")
    timezone = forms.ChoiceField(
        label="Time zone", choices=lambda: [("", "Choose…"), *zone_choices()], required=False
    )
    signatory = forms.BooleanField(label="I sign reports", required=False, initial=True)
    signing_alone = _signing_alone_field()
    weighs = forms.BooleanField(
        label="We weigh our own samples",
        required=False,
        help_text="The firm gets its lab now, with you as analyst and supervisor. "
        "Any job can still go to an outside lab.",
    )
    own_release = _own_release_field()

    field_order = ["token", "firm", "country", "timezone", "name", "email", "password", "again"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A script written before the country was asked does not send it.
        self.fields["country"].required = "country" in self.data

    def clean_timezone(self) -> str:
        country = COUNTRIES.get(self.cleaned_data.get("country", ""))
        if zone := self.cleaned_data["timezone"]:
            return str(zone)
        if country and len(country.zones) == 1:
            return country.zones[0]
        raise forms.ValidationError("Choose the time zone of the firm's office.")

    def save(self) -> User:
        values = self.cleaned_data
        founder = self.create_user(values["email"])
        with acting_as(founder):
            firm = Organisation.objects.create(
                kind=Kind.FIRM,
                name=values["firm"],
                country=values["country"],
                timezone=values["timezone"],
            )
            for role in (Role.ADMIN, Role.SIGNATORY) if values["signatory"] else (Role.ADMIN,):
                Membership.objects.create(user=founder, organisation=firm, role=role)
            if values["signing_alone"]:
                choices.allow_signing_alone(firm, True)
            if values["weighs"]:
                lab = choices.open_own_lab(firm, founder)
                choices.allow_own_release(lab, values["own_release"])
        return founder


class SettingsForm(forms.ModelForm[Organisation]):
    country = _country_field("Not chosen")
    timezone = zone_field()
    own_lab = forms.ChoiceField(
        label="The firm's own lab",
        required=False,
        help_text="An invitation to the firm can give roles in it too.",
    )
    own_release = _own_release_field()
    signing_alone = _signing_alone_field()

    field_order = ["country", "timezone", "own_lab", "own_release", "signing_alone"]

    class Meta:
        model = Organisation
        fields = ["country", "timezone", "signing_needs_two_factor"]

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user, firm = user, self.instance
        own_lab, policy = firm.own_lab, ReportPolicy.of(firm.pk)
        self.labs = {str(lab.pk): lab for lab in firm.partners.filter(kind=Kind.LAB)}
        picker = self.fields["own_lab"]
        assert isinstance(picker, forms.ChoiceField)
        picker.choices = [
            ("", "None: we send our samples out"),
            *((pk, lab.name) for pk, lab in self.labs.items()),
            *([] if own_lab else [(_NEW_LAB, "A new lab, with me as analyst and supervisor")]),
        ]
        days = ReportPolicy._meta.get_field("days_allowed").formfield()
        assert days is not None
        self.fields["days_allowed"] = days
        elsewhere = {
            "own_lab": str(own_lab.pk) if own_lab else "",
            "own_release": LabPolicy.objects.filter(lab=own_lab, own_release=True).exists(),
            "signing_alone": not policy.second_person,
            "days_allowed": policy.days_allowed,
        }
        # These are other records, with versions of their own, so only what was changed is saved.
        for name, value in elsewhere.items():
            self.fields[name].initial, self.fields[name].show_hidden_initial = value, True

    def save(self, commit: bool = True) -> Organisation:
        firm, values, changed = super().save(commit), self.cleaned_data, self.changed_data
        if "country" in changed:
            choices.follow_country(firm)
        lab = firm.own_lab
        if lab and "timezone" in changed and lab.timezone == self.initial["timezone"]:
            lab.timezone = firm.timezone
            lab.save()
        if "own_lab" in changed and values["own_lab"] == _NEW_LAB:
            choices.open_own_lab(firm, self.user)
        elif "own_lab" in changed:
            choices.take_as_own_lab(firm, self.labs.get(values["own_lab"]))
        if (lab := firm.own_lab) and {"own_lab", "own_release"} & set(changed):
            choices.allow_own_release(lab, values["own_release"])
        if "signing_alone" in changed:
            choices.allow_signing_alone(firm, values["signing_alone"])
        if "days_allowed" in changed:
            policy = ReportPolicy.of(firm.pk)
            policy.days_allowed = values["days_allowed"]
            policy.save()
        return firm
