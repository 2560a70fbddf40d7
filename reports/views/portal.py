"""All that a client sees."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.access import Can, require_anywhere, user_of
from core.archive import LIVE
from core.paging import containing, page_of, search_text
from projects.models import Facility, Source
from reports.models import Report
from reports.trends import trends_by_source


def _released(request: HttpRequest) -> QuerySet[Report]:
    return Report.visible_to(user_of(request)).filter(release__isnull=False)


def _facilities(request: HttpRequest) -> QuerySet[Facility]:
    """An archived one stays for the sake of its reports."""
    reported = _released(request).filter(programme__facility=OuterRef("pk"))
    return Facility.with_archived.filter(LIVE | Exists(reported))


def portal(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.DOWNLOAD)
    clients = user_of(request).where_can(Can.DOWNLOAD)
    reports = _released(request).filter(programme__facility__client__in=clients).defer("findings")
    if text := search_text(request):
        names = ("issued_as", "programme__title", "programme__facility__name")
        reports = reports.filter(containing(text, *names))
    context = {
        "page": page_of(request, reports),
        "q": text,
        "facilities": _facilities(request).filter(client__in=clients),
    }
    return render(request, "reports/portal.html", context)


def facility(request: HttpRequest, pk: int) -> HttpResponse:
    """The firm can look too, and sees what its client does."""
    user = user_of(request)
    theirs = Q(client__in=user.where_can(Can.DOWNLOAD)) | Q(firm__in=user.where_can(Can.READ))
    facility = get_object_or_404(_facilities(request).filter(theirs), pk=pk)
    reports = list(_released(request).filter(programme__facility=facility))
    trends = trends_by_source(reports)
    context = {
        "facility": facility,
        "reports": reports,
        "sources": [
            (source, trends[source.pk])
            for source in Source.with_archived.filter(facility=facility, pk__in=trends)
        ],
    }
    return render(request, "reports/facility.html", context)
