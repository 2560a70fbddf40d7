from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from accounts.forms import ConfirmingForm, password_field
from accounts.models import Organisation, User
from core.days import DayField
from core.uploads import UploadField
from reports import key_files, keys
from reports.models import Report, ReportPolicy, Review
from reports.readiness import Question, Readiness


class ReasonsForm(forms.Form):
    """No page shows it, but a program can send reasons with its request for a draft."""

    def __init__(
        self, readiness: Readiness, data: Mapping[str, Any] | None = None, *args: Any, **kwargs: Any
    ) -> None:
        given = None if data is None else readiness.report.reasons | dict(data.items())
        super().__init__(given, *args, **{"initial": readiness.report.reasons} | kwargs)
        self.questions = readiness.questions
        for question in self.questions:
            self.fields[question.key] = forms.CharField(
                label=f"Reason for {question.shortfall.title}", required=False, max_length=2000
            )

    @property
    def rows(self) -> list[tuple[Question, forms.BoundField]]:
        return [(question, self[question.key]) for question in self.questions]

    @property
    def reasons(self) -> dict[str, str]:
        """The reasons given, with those for earlier findings in case a reading is changed back."""
        return {key: text for key, text in {**self.initial, **self.cleaned_data}.items() if text}


class DetailsForm(forms.ModelForm[Report]):
    amendment = forms.CharField(
        label="Reason for the amendment", max_length=2000, widget=forms.Textarea({"rows": 3})
    )

    class Meta:
        model = Report
        fields = ["amendment", "due"]
        field_classes = {"due": DayField}
        help_texts = {"due": "If empty, a first issue is due the firm's usual time after sampling."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.revision == 1:
            del self.fields["amendment"]


class ReviewForm(forms.Form):
    draft = forms.CharField(max_length=64, widget=forms.HiddenInput)
    text = forms.CharField(
        label="Comments",
        required=False,
        max_length=4000,
        widget=forms.Textarea({"rows": 5}),
        help_text="Kept with the report's history, and never printed or shown to the client.",
    )

    def __init__(self, *args: Any, may_decide: bool, is_author: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(Review.Verdict.COMMENT, "Only comment")]
        if may_decide:
            choices.append((Review.Verdict.CHANGES, "Ask for changes"))
        if may_decide and not is_author:
            choices.append((Review.Verdict.APPROVED, "Approve this draft"))
        self.fields["verdict"] = forms.ChoiceField(
            label="Decision",
            choices=choices,
            initial=Review.Verdict.COMMENT,
            widget=forms.RadioSelect,
            help_text="You prepared this draft, so another approves it." if is_author else "",
        )


class WhyForm(forms.Form):
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 4}))

    def __init__(self, help_text: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"].help_text = help_text


class CompareForm(forms.Form):
    file = UploadField(label="PDF file", megabytes=60, help_text="It is not kept.")


class PolicyForm(forms.ModelForm[ReportPolicy]):
    class Meta:
        model = ReportPolicy
        fields = ["second_person", "days_allowed"]


class SignForm(ConfirmingForm):
    draft = forms.CharField(widget=forms.HiddenInput)
    read = forms.BooleanField(label="I have read this draft, and I certify it")
    lacking = forms.BooleanField(label="I sign it without the items listed as lacking")
    changed = forms.BooleanField(label="I have seen that results differ from those last signed")

    field_order = ["read", "changed", "lacking"]

    def __init__(
        self,
        user: User,
        firm_id: int,
        lacking: int,
        *args: Any,
        changed: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(user, *args, firm_id=firm_id, **kwargs)
        if not changed:
            del self.fields["changed"]
        if not lacking:
            del self.fields["lacking"]


class KeyForm(forms.Form):
    archive = forms.FileField(label="PKCS#12 file", help_text="A .p12 or .pfx file.")
    passphrase = password_field(
        "Its passphrase", "off", required=False, help_text="Used once, and not kept."
    )

    def __init__(self, firm: Organisation, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.firm = firm

    def clean(self) -> None:
        upload: UploadedFile | None = self.cleaned_data.get("archive")
        if upload is None or self.errors:
            return
        if (upload.size or 0) > key_files.MOST_BYTES:
            limit = f"the limit is {key_files.MOST_BYTES // 1000} kB"
            raise forms.ValidationError(
                {"archive": f"This is too large to be a key file: {limit}."}
            )
        try:
            self.key = keys.from_pkcs12(self.firm, upload.read(), self.cleaned_data["passphrase"])
        except keys.UnusableKey as error:
            raise forms.ValidationError({"archive": str(error)}) from None
