"""The page behind a report's QR code. It needs no log-in, so it shows no results."""

import hashlib

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from core.editing import posted
from reports.forms import CompareForm
from reports.models import Report


@login_not_required
@never_cache
def check(request: HttpRequest, token: str) -> HttpResponse:
    report = get_object_or_404(Report.listed(), token=token)
    form = CompareForm(posted(request), request.FILES or None)
    context = {"report": report, "form": form, "compared": form.is_valid()}
    if context["compared"]:
        digest = hashlib.sha256()
        for chunk in form.cleaned_data["file"].chunks():
            digest.update(chunk)
        revisions = Report.listed().filter(programme=report.programme_id)
        context["match"] = revisions.filter(sha256=digest.hexdigest()).first()
    response = render(request, "reports/check.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
