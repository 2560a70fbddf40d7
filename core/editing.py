"""Runs an edit page: shows it, validates, saves, and keeps the typing if the save is refused."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.contrib import messages
from django.db import IntegrityError, transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from core.history import Conflict, Refused, Tracked, history_of, label_of
from core.models import Change
from core.section_form import SectionForm


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


class ShowFirst(Exception):
    """Raised by a save that must first show its effect to the user. Nothing is saved."""

    def __init__(self, template: str, seen: str, **context: Any) -> None:
        self.context = {"template": template, "seen": seen, **context}


@dataclass
class Editor:
    """An edit page. `within` is the record whose breadcrumbs it shows."""

    title: str
    within: object = None
    form: forms.BaseForm | None = None
    sections: Sequence[SectionForm] = ()
    record: Tracked | None = None
    button: str = "Save"
    intro: str = ""
    template: str = "edit.html"
    extra: dict[str, Any] = field(default_factory=dict)
    # Where unusual values are shown again after a save, if not at the record's `edit_url`.
    review_url: str = ""

    def respond(self, request: HttpRequest, save: Callable[[], str]) -> HttpResponse:
        """`save` runs in a transaction once all is valid, and returns where to go next."""
        version = request.POST.get("version", str(self.record.version if self.record else 0))
        refusal, theirs, preview = "", [], None
        if request.method == "POST" and self._is_valid():
            try:
                return self._save(request, save, version)
            except ShowFirst as first:
                preview = first.context
            except Conflict as conflict:
                refusal = f"{conflict} Nothing was saved. Save again to replace their changes."
                theirs = _changes_since(conflict.current, version)
                version = str(conflict.current.version)
            except Refused as refused:
                refusal = str(refused)
            except IntegrityError:
                refusal = "Someone else has just saved something that clashes with this."
        context = {
            "editor": self,
            "version": version,
            "refusal": refusal,
            "theirs": theirs,
            "preview": preview,
            "invalid": request.method == "POST" and not (refusal or preview),
        }
        return render(request, self.template, context | self.extra, status=409 if refusal else 200)

    def _is_valid(self) -> bool:
        parts: list[SectionForm | forms.BaseForm] = [
            *self.sections,
            *([self.form] if self.form else []),
        ]
        return all(part.is_valid() for part in parts)

    def _save(self, request: HttpRequest, save: Callable[[], str], version: str) -> HttpResponse:
        if self.record and self.record.pk:
            self.record.version = int(version) if version.isdecimal() and len(version) < 10 else 0
        with transaction.atomic():
            destination = save()
        if doubts := sum(section.warning_count for section in self.sections):
            values = "value looks" if doubts == 1 else "values look"
            messages.warning(request, f"Saved, but {doubts} {values} unusual: see the marks below.")
            return redirect(self.review_url or getattr(self.record, "edit_url", request.path))
        return redirect(destination)


def _changes_since(current: Tracked, version: str) -> list[Change]:
    missed = current.version - int(version) if version.isdecimal() and len(version) < 10 else 1
    own = history_of(current.history_subject).filter(record=label_of(current))
    return list(own[: max(missed, 1)])
