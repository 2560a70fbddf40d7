from django import forms
from django.http import QueryDict

from methods.schema.disposition import LONGEST_REASON, Disposition
from methods.schema.inputs import Text
from methods.schema.section import declared
from runs.unmet import Cause, Unmet

_MEANINGS = {
    "attest": "Attest: it was met, and the record is kept elsewhere",
    "accept": "Accept: the run counts all the same",
    "reject": "Reject: the run stays out of the average",
    "explain": "Leave it undecided, and only give the reason",
}
_FOR_THE_TEST = {
    "accept": "Accept: the test is judged on the runs that it has",
    "reject": "Reject: the test gives no verdict",
}


def as_in_the_file(name: str, text: str) -> str:
    """Validates text by the test file's rules, so that a decision cannot make that file invalid."""
    spec = declared(Disposition)[name]
    assert isinstance(spec, Text)
    try:
        return spec.read(text.replace("\r\n", "\n"))
    except ValueError as error:
        raise forms.ValidationError(str(error)) from None


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_REASON, widget=forms.Textarea({"rows": 2}))

    def clean_reason(self) -> str:
        return as_in_the_file("reason", self.cleaned_data["reason"])


class GroundsForm(ReasonForm):
    approval = forms.CharField(
        label="Agency's approval",
        required=False,
        max_length=200,
        help_text="Its reference, if there is one. The report prints it, with the reason.",
    )

    def clean_approval(self) -> str:
        return as_in_the_file("approval", self.cleaned_data["approval"])


class DecisionForm(GroundsForm):
    def __init__(self, cause: Cause, data: QueryDict | None = None) -> None:
        super().__init__(data, auto_id=f"{cause.key}-%s")
        self.cause = cause
        self.fields["checks"] = forms.MultipleChoiceField(
            choices=[(name, name) for name in cause.checks], initial=list(cause.checks)
        )
        meanings = _MEANINGS if cause.runs else _MEANINGS | _FOR_THE_TEST
        self.fields["decision"] = forms.ChoiceField(
            choices=[(each, meanings[each]) for each in cause.open_to], widget=forms.RadioSelect
        )
        if cause.runs:
            of_site = cause.unmet[0].check["cause"] == "site"
            self.fields["runs"] = forms.MultipleChoiceField(
                label="For",
                choices=[
                    *((f"run {label}", f"Run {label}") for label in cause.runs),
                    ("test", "The whole test, with any later run that is found the same"),
                ],
                initial=["test"] if of_site else [f"run {label}" for label in cause.runs],
                widget=forms.CheckboxSelectMultiple,
            )
        self.order_fields(["checks", "decision", "runs", "reason", "approval"])

    @property
    def whole_test(self) -> bool:
        return "test" in self.cleaned_data.get("runs", ["test"])

    @property
    def chosen(self) -> list[Unmet]:
        return [
            each
            for each in self.cause.unmet
            if each.check["id"] in self.cleaned_data["checks"]
            and (self.whole_test or f"run {each.run}" in self.cleaned_data["runs"])
        ]

    def clean(self) -> None:
        if not self.errors and not self.chosen:
            raise forms.ValidationError("None of those checks is unmet in those runs.")
