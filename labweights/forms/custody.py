from datetime import datetime
from typing import Any

from django import forms
from django.db.models import QuerySet

from accounts.models import Organisation
from core.times import example_time
from labweights import custody
from labweights.forms.fields import CodesField, past_moment
from labweights.models import Container, LabPolicy, Medium, today_at
from projects.models import Programme


class JobField(forms.ModelChoiceField[Programme]):
    def label_from_instance(self, programme: Programme) -> str:
        """Not the programme's title, which may name the client."""
        return f"{programme.code}, {programme.firm}"


class TimedForm(forms.Form):
    at = forms.CharField(label="When", required=False)
    note = forms.CharField(
        max_length=300, required=False, help_text="Such as the carrier, or the shelf."
    )

    def __init__(self, place: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.place = place
        self.fields["at"].help_text = f"Such as {example_time()}. Empty means now."

    def clean_at(self) -> datetime:
        return past_moment(self.cleaned_data["at"], self.place, on=today_at(self.place))


class HandOverForm(TimedForm):
    codes = CodesField(label="IDs or labels", help_text="Scan or type one on each line.")

    field_order = ["codes"]

    def __init__(
        self,
        lab: Organisation,
        *args: Any,
        jobs: QuerySet[Programme] | None = None,
        job: Programme | None = None,
    ) -> None:
        """Labels are sought in `job` alone, if it is given."""
        super().__init__(lab, *args)
        self._containers = Container.objects.filter(lab=lab)
        if job:
            self._containers = self._containers.filter(programme=job)
        self.fields["codes"].widget.attrs["autofocus"] = True
        if jobs is not None:
            self.fields["programme"] = JobField(jobs, label="Issue to job")

    def clean_codes(self) -> list[Container | Medium]:
        items: list[Container | Medium] = []
        faults = []
        for code in self.cleaned_data["codes"]:
            containers = list(self._containers.filter(label__iexact=code))
            open_ones = [each for each in containers if not each.programme.frozen] or containers
            found = list(Medium.objects.filter(lab=self.place, code=code.upper())) or open_ones
            if len(found) == 1:
                items.append(found[0])
            else:
                faults.append(
                    f"“{code}” "
                    + (
                        "is a label in several jobs: use its filter's or beaker's ID."
                        if found
                        else "is not known here."
                    )
                )
        if faults:
            raise forms.ValidationError(faults)
        return items


class ShipmentForm(TimedForm):
    def __init__(self, programme: Programme, *args: Any) -> None:
        super().__init__(programme.firm, *args)
        in_hand = custody.in_hand(programme)
        picker = forms.ModelMultipleChoiceField(
            in_hand, initial=in_hand, widget=forms.CheckboxSelectMultiple
        )
        self.fields = {"containers": picker, **self.fields}


class PolicyForm(forms.ModelForm[LabPolicy]):
    class Meta:
        model = LabPolicy
        fields = ["own_release"]
