from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from fluebook.core.paging import page_of
from fluebook.histories.scopes import SCOPES
from fluebook.histories.wording import in_words


def history(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in SCOPES:
        raise Http404
    scope = SCOPES[kind](request, pk)
    page = page_of(request, scope.changes)
    context = {"scope": scope, "page": page, "entries": in_words(list(page), scope.zone)}
    return render(request, "histories/history.html", context)
