from typing import Any

from django import forms
from django.db.models import Model, Q, QuerySet
from django.http import QueryDict

from accounts.forms import zone_field
from accounts.models import Organisation, User
from accounts.roles import Can, Kind
from core.archive import LIVE
from core.history import Refused
from core.namesakes import plain_name, query_namesakes
from core.spelling import spelled
from methods.engine import NO_TOTAL
from methods.schema.size_limits import MOST_STACKS
from projects.models import Alert, Facility, Programme, Source, StackTest
from projects.site_data import SOURCE_FACTS


def offer(form: forms.BaseForm, name: str, records: QuerySet[Model]) -> None:
    """Limits a picker to what the user may choose, and preselects a lone choice."""
    picker = form.fields[name]
    assert isinstance(picker, forms.ModelChoiceField)
    picker.queryset = records
    if picker.required and len(first_two := records[:2]) == 1:
        picker.empty_label = None
        picker.initial = first_two[0]


def clients_for(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Kind.CLIENT, firm__in=user.where_can(Can.PLAN))


class FacilityForm(forms.ModelForm[Facility]):
    new_client = forms.CharField(label="Client's name", max_length=150, required=False)
    timezone = zone_field()

    class Meta:
        model = Facility
        fields = [
            "client",
            "new_client",
            "name",
            "address",
            "mailing_address",
            "permit",
            "frs_number",
            "official",
            "official_email",
            "timezone",
        ]
        widgets = {name: forms.Textarea({"rows": 3}) for name in ("address", "mailing_address")}

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            # Moving a facility would hand its signed reports to another client.
            del self.fields["client"], self.fields["new_client"]
        else:
            self._ask_for_client(user)
        query_namesakes(self, "name", Facility.visible_to(user))

    def _ask_for_client(self, user: User) -> None:
        self.firms = Organisation.objects.filter(pk__in=user.where_can(Can.PLAN))
        clients, named = clients_for(user), self.fields["new_client"]
        query_namesakes(self, "new_client", clients, "name")
        if len(self.firms) > 1:
            self.fields["clients_firm"] = forms.ModelChoiceField(
                self.firms, label="Firm of a new client", required=False
            )
            self.order_fields(["client", "new_client", "clients_firm"])
        if clients.exists():
            offer(self, "client", clients)
            self.fields["client"].required = not (self.data.get("new_client") or "").strip()
            named.label, named.help_text = "Or a new client", "A name here replaces the choice."
        else:
            del self.fields["client"]
            named.required = True

    def clean(self) -> None:
        super().clean()
        values = self.cleaned_data
        if values.get("new_client") and len(self.firms) > 1 and not values.get("clients_firm"):
            self.add_error("clients_firm", "Choose the firm whose client this is.")

    def save(self, commit: bool = True) -> Facility:
        if name := self.cleaned_data.get("new_client"):
            firm = self.cleaned_data.get("clients_firm") or self.firms[0]
            self.instance.client = Organisation.objects.create(
                kind=Kind.CLIENT, firm=firm, name=name, timezone=firm.timezone
            )
        self.instance.firm_id = self.instance.client.managed_by
        return super().save(commit)


class SourceForm(forms.ModelForm[Source]):
    class Meta:
        model = Source
        fields = SOURCE_FACTS
        widgets = {"description": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.facility_id:
            query_namesakes(self, "name", self.instance.facility.sources.all())


class ScheduledSourceForm(SourceForm):
    class Meta(SourceForm.Meta):
        fields = (*SOURCE_FACTS, "interval_months")  # type: ignore[assignment]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.is_bound and "interval_months" not in self.data:
            del self.fields["interval_months"]  # a program that does not know it leaves it alone


class ParticularsForm(SourceForm):
    """A test's own copy of what describes its source and facility."""

    facility_name = forms.CharField(max_length=150)
    timezone = zone_field()

    def __init__(self, particulars: dict[str, str], data: QueryDict | None) -> None:
        initial = particulars | {"facility_name": particulars["facility"]}
        super().__init__(data, initial=initial)
        self.fields["name"].label = "Source name"

    @property
    def particulars(self) -> dict[str, str]:
        typed = dict(self.cleaned_data)
        typed["facility"] = typed.pop("facility_name")
        return typed


class LabChoice(forms.BaseForm):
    """For a form that names a laboratory: one of the firm's, or a new one by its name alone."""

    def offer_labs(self, firm: Organisation) -> None:
        self._firm, labs = firm, firm.partners.filter(kind=Kind.LAB)
        order = list(self.fields)
        picker = self.fields.setdefault("lab", forms.ModelChoiceField(labs, label="Laboratory"))
        offer(self, "lab", labs)
        picker.required = False
        if not (known := labs.exists()):
            picker.widget = forms.HiddenInput()
        self.fields["new_lab"] = forms.CharField(
            label="Or another laboratory" if known else "Laboratory",
            max_length=150,
            required=False,
            help_text="The name of the lab that you send the samples to. It needs no account.",
        )
        if "lab" in order:
            self.order_fields([*order[: order.index("lab") + 1], "new_lab"])

    def clean_new_lab(self) -> str:
        name = " ".join(self.cleaned_data["new_lab"].split())
        if not (name or self.cleaned_data.get("lab") or self.has_error("lab")):
            raise forms.ValidationError("Name the laboratory that will weigh the samples.")
        return name

    def chosen_lab(self) -> Organisation:
        """Saves the lab if it is new, so call this inside the form's transaction."""
        if not (name := self.cleaned_data.get("new_lab")):
            lab: Organisation = self.cleaned_data["lab"]
            return lab
        labs = self._firm.partners.filter(kind=Kind.LAB)
        same = (each for each in labs if plain_name(each.name) == plain_name(name))
        return next(same, None) or Organisation.objects.create(
            kind=Kind.LAB, firm=self._firm, name=name, timezone=self._firm.timezone
        )


class ProgrammeForm(LabChoice, forms.ModelForm[Programme]):
    class Meta:
        model = Programme
        fields = ["code", "title", "lab", "purpose"]
        labels = {"lab": "Laboratory"}
        widgets = {"purpose": forms.Textarea({"rows": 4})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_labs(self.instance.firm)
        query_namesakes(self, "code", Programme.objects.filter(firm=self.instance.firm))
        query_namesakes(self, "title", self.rivals_for_title())
        if self.instance.pk and self.instance.containers.exists():
            self.fields["lab"].disabled = True
            self.fields["lab"].help_text = "It cannot change once containers are addressed to it."
            del self.fields["new_lab"]

    def rivals_for_title(self) -> QuerySet[Programme]:
        """Last year's may well have had the same title."""
        return self.instance.facility.programmes.filter(frozen=False)

    def save(self, commit: bool = True) -> Programme:
        self.instance.lab = self.chosen_lab()
        return super().save(commit)

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        others = Programme.objects.filter(firm=self.instance.firm).exclude(pk=self.instance.pk)
        if others.filter(code=code).exists():
            raise forms.ValidationError(spelled("Another programme has this job number."))
        return code


class StackTestForm(forms.ModelForm[StackTest]):
    other_stacks = forms.TypedMultipleChoiceField(
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="The tests to add to this one, for a limit on the total of several stacks.",
    )

    class Meta:
        model = StackTest
        fields = ["source", "condition", "units", "inlet", "other_stacks"]
        help_texts = {
            "units": "For new field sheets, and for the report unless its write-up or the firm "
            "chooses. Any reading can be in any unit."
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # A test that is being amended may be of a source that has been archived since.
        sources = Source.with_archived.filter(LIVE | Q(pk=self.instance.source_id))
        offer(self, "source", sources.filter(facility=self.instance.programme.facility_id))
        if self.instance.pk:
            self.fields["source"].help_text = (
                "Choosing another replaces this test's stack and fuel with that source's, "
                "as they are today."
            )
        others = self.instance.programme.tests.exclude(pk=self.instance.pk).select_related("source")
        if others:
            offer(self, "inlet", others)
            picker = self.fields["other_stacks"]
            assert isinstance(picker, forms.ChoiceField)
            picker.choices = [(each.pk, str(each)) for each in others]
        else:
            del self.fields["inlet"], self.fields["other_stacks"]

    def clean_other_stacks(self) -> list[int]:
        chosen = StackTest.objects.filter(pk__in=self.cleaned_data["other_stacks"])
        sources = [each.source_id for each in chosen]
        own = self.cleaned_data.get("source")
        if len(set(sources)) < len(sources) or (own and own.pk in sources):
            raise forms.ValidationError("A total takes one test of each source.")
        if len(sources) >= MOST_STACKS:
            raise forms.ValidationError(f"A total can have at most {MOST_STACKS} stacks.")
        return [each.pk for each in chosen]

    def save(self, commit: bool = True) -> StackTest:
        limits = self.instance.method.plan.load(self.instance.plan).limits
        if self.instance.other_stacks and all(each.stack_count == 1 for each in limits):
            raise Refused(NO_TOTAL)
        return super().save(commit)


class AlertForm(forms.ModelForm[Alert]):
    class Meta:
        model = Alert
        fields = ["response"]
        widgets = {"response": forms.Textarea({"rows": 4})}
