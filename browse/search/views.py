from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import user_of
from browse.search import places
from core.paging import search_text


def search(request: HttpRequest) -> HttpResponse:
    """Shows the hits. A single hit opens at once, so a scanned label leads to its record."""
    text = search_text(request)
    found = places.search(user_of(request), text) if text else {}
    hits = [hit for each in found.values() for hit in each]
    if len(hits) == 1 and text.casefold() in hits[0].name.casefold().split():
        return redirect(hits[0].url)
    groups = [
        (title, each[: places.SHOWN], len(each) > places.SHOWN) for title, each in found.items()
    ]
    return render(request, "search/results.html", {"sought": text, "groups": groups})
