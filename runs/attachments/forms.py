from typing import Any

from django import forms
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import UploadedFile

from core.spreadsheets.errors import TableError
from core.uploads import UploadField, store
from runs.attachments import process_data
from runs.attachments.models import Attachment
from runs.attachments.photographs import NotAPhotograph, picture_from

_FOLDER = "attachments"


class AttachmentForm(forms.ModelForm[Attachment]):
    class Meta:
        model = Attachment
        fields = ["title", "text", "audience"]
        labels = {"text": "Remarks", "audience": "Who sees it"}
        widgets = {"text": forms.Textarea({"rows": 3})}


class NoteForm(AttachmentForm):
    text = forms.CharField(label="Note", max_length=4000, widget=forms.Textarea({"rows": 8}))


class ProcessDataForm(AttachmentForm):
    table = forms.CharField(
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 10, "wrap": "off"}),
        help_text="Paste cells from a spreadsheet, with headings and their units in the first row.",
    )
    file = UploadField(
        label="Or a CSV or XLSX file",
        required=False,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )
    field_order = ["title", "table", "file"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["table"] = process_data.as_text(self.instance.rows)

    def clean(self) -> None:
        if "file" in self.errors or "table" in self.errors:
            return
        file, typed = self.cleaned_data["file"], self.cleaned_data["table"]
        try:
            if file and typed.strip():
                raise TableError("Give a table or a file, not both.")
            read = process_data.from_file(file.read()) if file else process_data.from_text(typed)
            self.instance.rows = read
        except TableError as error:
            self.add_error("file" if file else "table", str(error))


class PhotographForm(AttachmentForm):
    file = UploadField(
        label="Photograph",
        help_text="JPEG, PNG or WebP.",
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
    )
    field_order = ["file"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["file"]

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            self._picture = picture_from(file.read())
        except NotAPhotograph as error:
            raise forms.ValidationError(str(error)) from None
        return file

    def save(self, commit: bool = True) -> Attachment:
        if file := self.cleaned_data.get("file"):
            self.instance.guard()
            original = store(file, _FOLDER)
            self.instance.original, self.instance.file_name = original.key, original.name
            self.instance.picture = store(ContentFile(self._picture), _FOLDER).key
        return super().save(commit)


FORMS: dict[str, type[AttachmentForm]] = {
    Attachment.Kind.NOTE: NoteForm,
    Attachment.Kind.PROCESS_DATA: ProcessDataForm,
    Attachment.Kind.PHOTOGRAPH: PhotographForm,
}
