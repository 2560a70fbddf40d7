from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from browse.history.scopes import SCOPES
from browse.history.wording import in_words
from core.archive import including_archived
from core.paging import page_of


def history(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in SCOPES:
        raise Http404
    with including_archived():
        scope = SCOPES[kind](request, pk)
    page = page_of(request, scope.changes)
    context = {"scope": scope, "page": page, "entries": in_words(list(page), scope.zone)}
    return render(request, "history/history.html", context)
