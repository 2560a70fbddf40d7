"""Files that users attach. They are kept under names of our own, and leave only as downloads."""

import re
import secrets
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.files.base import File
from django.core.files.storage import default_storage
from django.http import FileResponse, Http404

MEGABYTE = 1_000_000
LONGEST_NAME = 150


class UploadField(forms.FileField):
    def __init__(self, *, megabytes: int = 20, help_text: str = "", **kwargs: Any) -> None:
        self.megabytes = megabytes
        super().__init__(help_text=f"{help_text} At most {megabytes} MB.".strip(), **kwargs)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.size > self.megabytes * MEGABYTE:
            raise forms.ValidationError(f"This file is over the limit of {self.megabytes} MB.")


@dataclass(frozen=True)
class Stored:
    """`key` finds the file in storage. `name` is what the user called it, made fit to show."""

    key: str
    name: str
    size: int


def store(upload: "File[Any]", folder: str) -> Stored:
    """`folder` is the caller's own word: nothing that a user typed reaches the path."""
    key = default_storage.save(f"{folder}/{secrets.token_hex(16)}", upload)
    return Stored(key, _fit_to_show(upload.name or ""), upload.size)


def serve(key: str, name: str) -> FileResponse:
    """The caller has checked permission. No browser is invited to display or run the content."""
    try:
        content = default_storage.open(key)
    except FileNotFoundError:
        raise Http404("The file is missing from storage.") from None
    response = FileResponse(
        content,
        as_attachment=True,
        filename=_fit_to_show(name),
        content_type="application/octet-stream",
    )
    response["X-Content-Type-Options"] = "nosniff"
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    response["Cache-Control"] = "private, no-store"
    return response


def _fit_to_show(name: str) -> str:
    last_part = re.split(r"[/\\]", name)[-1]
    return "".join(filter(str.isprintable, last_part))[-LONGEST_NAME:].strip(" .") or "file"
