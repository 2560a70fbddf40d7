"""The list of what is archived, and the two pages that put a record there and bring it back."""

from operator import attrgetter
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.access import Can, find, user_of
from browse.archive.kinds import KINDS, Kind
from core.archive import LIVE, LONGEST_REASON, Archivable, including_archived
from core.editing import Editor, posted
from core.history import Refused
from core.paging import page_of
from core.spelling import spelled
from projects.models import Programme, Source, StackTest
from runs import removing
from runs.models import Run


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_REASON, widget=forms.Textarea({"rows": 3}))

    def __init__(self, record: Archivable, *args: Any) -> None:
        super().__init__(*args)
        box = self.fields["reason"]
        box.required = record.has_readings
        if not box.required:
            box.help_text = "Optional. It is kept in the history."
        elif isinstance(record, Programme):
            box.help_text = "It has readings, so a reason is needed. It is kept in the history."
        else:
            box.help_text = (
                "It has readings, so the report will say that it was removed, by whom and why, "
                "and what that did to the results."
            )


def _kind(name: str) -> Kind:
    if name not in KINDS:
        raise Http404
    return KINDS[name]


def _require_keeper(request: HttpRequest, record: Archivable) -> None:
    if not record.may_be_archived_by(user_of(request)):
        raise PermissionDenied(f"Your roles do not let you {record.archive_verb} or restore this.")


def archived(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not (user.can_anywhere(Can.READ) or user.can_anywhere(Can.WEIGH)):
        raise Http404
    with including_archived():
        found = [
            (kind, record)
            for kind in KINDS.values()
            for record in kind.model.visible_to(user)
            .filter(~LIVE, archived_with="")
            .select_related(*(each.replace(".", "__") for each in (kind.within, kind.place)))
        ]
    found.sort(key=lambda each: each[1].archived_at, reverse=True)
    rows = [
        (kind.noun, record, kind.holder_of(record), attrgetter(kind.place)(record).zone)
        for kind, record in found
    ]
    return render(request, "archive/list.html", {"page": page_of(request, rows)})


def archive(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    described = _kind(kind)
    record = find(request, described.model, pk)
    _require_keeper(request, record)
    if objection := record.objection_to_archiving():
        context = {"record": record, "reason": objection, "back": described.page_of(record)}
        status = 409 if request.method == "POST" else 200
        return render(request, "archive/refused.html", context, status=status)
    form = ReasonForm(record, posted(request))
    has_results = isinstance(record, Run | StackTest)

    def save() -> str:
        if has_results:
            removing.remove(record, form.cleaned_data["reason"])
        else:
            record.archive(form.cleaned_data["reason"])
        messages.success(request, f"{record.archived_notice} It can be restored from the archive.")
        return described.way_back(record)

    verb = record.archive_verb.capitalize()
    editor = Editor(
        f"{verb} {record}",
        record.facility if isinstance(record, Source) else record,
        form,
        record=record,
        button=verb,
        intro=spelled(f"{described.consequence} It can be restored, with its history."),
        template="archive/archive.html",
        extra={"effects": removing.effects_of_removing(record) if has_results else []},
    )
    return editor.respond(request, save)


def restore(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    """This is also where the address of an archived record leads."""
    described = _kind(kind)
    with including_archived():
        record = find(request, described.model, pk)
    if not record.archived_at:
        return redirect(described.page_of(record))
    if request.method == "POST":
        _require_keeper(request, record)
        record.restore()
        messages.success(request, f"{record} is restored.")
        return redirect(described.page_of(record))
    objection, effects = record.why_not_restored(), []
    if isinstance(record, Run) and not objection:
        try:
            effects = removing.effects_of_restoring(record)
        except Refused as refused:
            objection = str(refused)
    context = {
        "record": record,
        "holder": described.holder_of(record),
        "zone": attrgetter(described.place)(record).zone,
        "objection": objection,
        "effects": effects,
        "kept": described.kept(record),
        "history": reverse("history", args=[described.history, record.history_subject.pk]),
    }
    return render(request, "archive/restore.html", context)
