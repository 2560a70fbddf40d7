import base64
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from core.days import DayField
from core.spelling import spelled
from core.uploads import LONGEST_NAME, UploadField
from methods.output.document import Json
from projects.forms import offer
from projects.models import Source
from reports.writeups import files
from reports.writeups.appending import append
from reports.writeups.dossier import Chapter
from reports.writeups.models import Appendix, Branding, TestWriteUp, WriteUp
from reports.writeups.passages import Passage, of_test
from reports.writeups.pdfs import MOST_PAGES

_IMAGES = "image/jpeg,image/png,image/webp"
_LEAST_CONTRAST = 3


def _box(rows: int) -> forms.Textarea:
    return forms.Textarea({"rows": rows})


def _name_empty_choice(form: forms.BaseForm, name: str, label: str) -> None:
    field: Any = form.fields[name]
    field.choices = [("", label), *list(field.choices)[1:]]


def _contrast_with_white(colour: str) -> float:
    """As WCAG 2 defines it."""
    levels = [level / 255 for level in bytes.fromhex(colour[1:])]
    red, green, blue = (
        each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in levels
    )
    return float(1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05))


class BrandingForm(forms.ModelForm[Branding]):
    file = UploadField(
        label="Logo",
        required=False,
        megabytes=5,
        help_text="PNG, JPEG or WebP.",
        widget=forms.FileInput({"accept": _IMAGES}),
    )
    no_logo = forms.BooleanField(label="Remove the logo", required=False)
    field_order = ["file", "no_logo"]

    class Meta:
        model = Branding
        fields = ["colour", "accreditation", "paper", "units", "certification"]
        widgets = {"colour": forms.ColorInput(), "accreditation": _box(2), "certification": _box(5)}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _name_empty_choice(self, "units", "Each test's own")
        if not self.instance.logo:
            del self.fields["no_logo"]

    def clean_colour(self) -> str:
        colour: str = self.cleaned_data["colour"]
        Branding._meta.get_field("colour").run_validators(colour)
        if _contrast_with_white(colour) < _LEAST_CONTRAST:
            raise forms.ValidationError(
                spelled("This colour is too pale for headings on white paper.")
            )
        return colour.lower()

    def clean_file(self) -> UploadedFile | None:
        file: UploadedFile | None = self.cleaned_data["file"]
        try:
            self._logo = files.logo_from(file.read()) if file else b""
        except files.Unfit as error:
            raise forms.ValidationError(str(error)) from None
        return file

    def save(self, commit: bool = True) -> Branding:
        file = self.cleaned_data["file"]
        if file or self.cleaned_data.get("no_logo"):
            self.instance.logo = base64.b64encode(self._logo).decode()
            self.instance.logo_name = file.name[-LONGEST_NAME:] if file else ""
        return super().save(commit)


class PassageBoxes:
    """A box for each passage. Text left as it was suggested is not stored, so it follows the data.

    The page carries the suggestion that it showed, since the data may change while it is open.
    """

    def __init__(self, form: forms.BaseForm, passages: Sequence[Passage]) -> None:
        self._form, self._passages = form, passages
        for each in passages:
            form.fields[each.name] = forms.CharField(
                required=False,
                max_length=max(20_000, 2 * len(each.suggested)),
                initial=each.text,
                widget=_box(min(14, 3 + len(each.text) // 110)),
                help_text=self._help(each),
            )
            for part, value in (("suggested", each.suggested), ("basis", each.basis)):
                form.fields[f"{each.name}_{part}"] = forms.CharField(
                    required=False, initial=value, widget=forms.HiddenInput
                )
            if each.outdated:
                form.fields[f"{each.name}_checked"] = forms.BooleanField(
                    label=f"“{each.name.capitalize()}” is still right", required=False
                )

    @staticmethod
    def _help(passage: Passage) -> str:
        if passage.outdated:
            return (
                f"The data has changed since this was edited. It now suggests: {passage.suggested}"
            )
        if passage.own:
            return "Edited. Empty the box to go back to the suggested text."
        if not passage.follows_data:
            return "The firm's usual wording."
        if not passage.suggested:
            return "The data suggests nothing yet."
        return "Suggested from the data, and kept in step with it until you edit it."

    def wording(self, as_saved: Sequence[Passage] = ()) -> Json:
        """The passages to store. `as_saved` has them as suggested once this form is saved.

        A passage is not marked as outdated by changes made in the same form.
        """
        typed, wording = self._form.cleaned_data, {}
        saved = {each.name: each.basis for each in as_saved}
        for each in self._passages:
            text, suggested = (
                _plain(typed[name]) for name in (each.name, f"{each.name}_suggested")
            )
            if text in ("", suggested):
                continue
            unread = text == each.own.get("text") and not typed.get(f"{each.name}_checked")
            basis = each.own["basis"] if unread else typed[f"{each.name}_basis"][:16]
            if not unread and basis == each.basis:
                basis = saved.get(each.name, basis)
            wording[each.name] = {"text": text, "basis": basis}
        return wording


def _plain(text: str) -> str:
    return text.replace("\r\n", "\n")


class WriteUpForm(forms.ModelForm[WriteUp]):
    class Meta:
        model = WriteUp
        fields = [
            "units",
            "paper",
            "agency",
            "regulation",
            "crew",
            "observers",
            "contact",
            "contact_telephone",
            "contact_email",
            "outside_lab",
            "outside_received",
            "outside_analysed",
        ]
        widgets = {
            "regulation": _box(1),
            "crew": _box(2),
            "observers": _box(2),
        }
        field_classes = {"outside_received": DayField, "outside_analysed": DayField}

    def __init__(
        self, branding: Branding, passages: Sequence[Passage], *args: Any, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        units = branding.get_units_display() or "each test's own"
        _name_empty_choice(self, "units", f"The firm's usual: {units}")
        _name_empty_choice(self, "paper", f"The firm's usual: {branding.get_paper_display()}")
        self._boxes = PassageBoxes(self, passages)

    def clean(self) -> None:
        received, analysed = map(self.cleaned_data.get, ("outside_received", "outside_analysed"))
        if received and analysed and analysed < received:
            self.add_error("outside_analysed", "This is before the samples were received.")

    def save(self, commit: bool = True) -> WriteUp:
        self.instance.wording = self._boxes.wording()
        return super().save(commit)


class TestWriteUpForm(forms.ModelForm[TestWriteUp]):
    class Meta:
        model = TestWriteUp
        fields = ["operating_rate", "operation", "modifications", "incidents"]
        widgets = {"operation": _box(3), "modifications": _box(2), "incidents": _box(2)}

    def __init__(self, chapter: Chapter, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"instance": chapter.writeup})
        self._chapter = chapter
        for each in self.instance.asked:
            self.fields[f"detail_{each.key}"] = forms.CharField(
                label=each.label,
                help_text=each.help,
                required=False,
                max_length=4000,
                initial=self.instance.details.get(each.key),
                widget=_box(2),
            )
        self._boxes = PassageBoxes(self, of_test(chapter))

    def save(self, commit: bool = True) -> TestWriteUp:
        typed = {each.key: self.cleaned_data[f"detail_{each.key}"] for each in self.instance.asked}
        self.instance.details = {key: _plain(text) for key, text in typed.items() if text}
        self.instance.wording = self._boxes.wording(of_test(self._chapter))
        return super().save(commit)


class AppendixForm(forms.ModelForm[Appendix]):
    file = UploadField(
        help_text=f"A PDF of up to {MOST_PAGES} pages, or a JPEG, PNG or WebP image.",
        widget=forms.FileInput({"accept": f"application/pdf,{_IMAGES}"}),
    )
    field_order = ["file"]

    class Meta:
        model = Appendix
        fields = ["title", "subject", "source"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        programme = self.instance.programme
        offer(
            self, "source", Source.with_archived.filter(tests__in=programme.tests.all()).distinct()
        )
        _name_empty_choice(self, "source", "Every source")
        if self.instance.pk:
            del self.fields["file"]

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            self._printable = files.printable_from(file.read())
        except files.Unfit as error:
            raise forms.ValidationError(str(error)) from None
        return file

    def save(self, commit: bool = True) -> Appendix:
        if file := self.cleaned_data.get("file"):
            append(self.instance, self._printable, file.name)
        return super().save(commit)
