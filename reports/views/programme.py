"""A programme's page: its results, with its stages and what signing will ask for."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.access import find, user_of
from projects.models import Programme
from reports.checklist import checklist_for
from reports.drafting import Drafting
from reports.forewarnings import forewarnings
from reports.revisions import report_of
from reports.stages import stages_of
from runs.views import results


def _progress(request: HttpRequest, drafting: Drafting) -> dict[str, Any]:
    stages, programme = stages_of(drafting, user_of(request)), drafting.report.programme
    step = next((stage.step for stage in stages if stage.step), None)
    return {
        "programme": programme,
        "report": drafting.report,
        "stages": stages,
        "step": step,
        "may_step": step and user_of(request).can(step.ability, programme.firm_id),
    }


def programme(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    drafting = Drafting(report_of(programme))
    context = results.programme_context(request, programme, drafting.readiness.standings)
    if not programme.frozen:
        site = settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")
        items = checklist_for(user_of(request), drafting.readiness)
        context["forewarnings"] = forewarnings(drafting, user_of(request), site)
        context["lacking"] = [each for each in items if not each.met]
    return render(request, "runs/programme.html", context | _progress(request, drafting))


def next_step(request: HttpRequest, pk: int) -> HttpResponse:
    """A part of the pages beneath a programme, which fetch it once they have loaded."""
    drafting = Drafting(report_of(find(request, Programme, pk)))
    return render(request, "reports/_next_step.html", _progress(request, drafting))
