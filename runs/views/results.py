"""Pages that show results: programme, test, run, and the working behind any number."""

import json
from collections.abc import Iterable
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.html import escape
from django.views.decorators.http import require_POST

from accounts.access import abilities, find
from core import jobs
from core.spelling import respelled
from methods import EDITION
from methods.framework.corrections import edition_of
from methods.framework.declaration import Method
from methods.output.result import RunResult
from methods.published.registry import METHODS
from methods.quantities.kinds import SYSTEMS, System
from projects.differences import differences_from_source, limits_unlike_source
from projects.models import Programme, StackTest
from runs.calculating import CALCULATE, Standing, standing_of
from runs.containers import places_in
from runs.models import Calculation, Run
from runs.testfile import build_test_file
from runs.views.decisions import panel_of
from runs.views.units import system_asked_for

_WORST_FIRST = ("fail", "warn", "missing", "attested", "pass")


def _context(request: HttpRequest, standing: Standing) -> dict[str, Any]:
    test, system = standing.test, system_asked_for(request, standing.test)
    return {
        "test": test,
        "standing": standing,
        "result": standing.result(system),
        "system": system,
        "systems": SYSTEMS,
        "can": abilities(request, test.programme.firm_id),
        "open": not test.programme.frozen,
    }


def _respell(context: dict[str, Any], of: Calculation | None, *names: str) -> dict[str, Any]:
    shown = {name: context[name] for name in names if name in context}
    return {**context, **respelled(shown, of.test_file)} if of else context


def _by_row(standing: Standing, system: System | None = None) -> dict[int, RunResult]:
    """Each run's result under its row's key. A stale result may lack the newest run."""
    result = standing.result(system)
    if result is None or standing.calculation is None:
        return {}
    return dict(zip(standing.run_pks, result["runs"], strict=True))


def _in_menu_order(methods: Iterable[Method]) -> list[Method]:
    """Method 5 and its family first, then the rest by family."""

    def position(method: Method) -> tuple[bool, str, bool, str]:
        return (
            method.family != METHODS["epa-5"].family,
            method.family,
            not method.id.startswith("epa-5"),
            method.id,
        )

    return sorted(methods, key=position)


def programme_context(
    request: HttpRequest, programme: Programme, standings: Iterable[Standing]
) -> dict[str, Any]:
    """The page itself is served by `reports`, which adds the programme's stages."""
    return {
        "programme": programme,
        "tests": [
            (each, [(run, _by_row(each).get(run.pk)) for run in each.runs]) for each in standings
        ],
        "methods": _in_menu_order(METHODS.values()),
        "can": abilities(request, programme.firm_id),
    }


def test(request: HttpRequest, pk: int) -> HttpResponse:
    standing = standing_of(find(request, StackTest, pk))
    context = _context(request, standing)
    results = _by_row(standing, context["system"])
    context |= {
        "runs": [(run, results.get(run.pk)) for run in standing.runs],
        "removed_runs": Run.with_archived.filter(test=pk).exclude(archived_at=None),
        "columns": results.items(),
        "source_differs": differences_from_source(standing.test) if context["open"] else [],
        "limits_differ": limits_unlike_source(standing.test) if context["open"] else [],
        "older_edition": context["result"] and edition_of(context["result"]["engine"]) < EDITION,
        **panel_of(standing, context["result"]),
    }
    return render(request, "runs/test.html", _respell(context, standing.calculation, "result"))


def run(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    standing = standing_of(run.test)
    run = next(each for each in standing.runs if each.pk == pk)
    context = _respell(_context(request, standing), standing.calculation, "result")
    places = places_in(run)
    context |= {"run": run, "places": places}
    results = _by_row(standing, context["system"])
    if own := results.get(pk):
        column = list(results).index(pk)
        context |= {
            "own": own,
            "checks": sorted(own["checks"], key=lambda check: _WORST_FIRST.index(check["status"])),
            "groups": [
                (
                    group["heading"],
                    [
                        (row, row["runs"][column])
                        for row in group["rows"]
                        if row["runs"][column]["key"]
                    ],
                )
                for group in context["result"]["table"]
                if any(row["runs"][column]["key"] for row in group["rows"])
            ],
        }
    context = _respell(context, standing.calculation, "own", "checks")
    return render(request, "runs/run.html", context)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """Polled by a page with stale results, which reloads once there is something new to show."""
    standing = standing_of(find(request, StackTest, pk))
    if standing.stale and not (standing.job and standing.job.failed):
        return HttpResponse(escape(standing.job.delay if standing.job else ""))
    return HttpResponse(status=204, headers={"HX-Refresh": "true"})


@require_POST
def recalculate(request: HttpRequest, pk: int) -> HttpResponse:
    test = find(request, StackTest, pk)
    jobs.enqueue(CALCULATE, test.pk)
    return redirect(test)


def export(request: HttpRequest, pk: int) -> HttpResponse:
    standing = standing_of(find(request, StackTest, pk))
    if standing.test.programme.frozen and standing.calculation:
        test_file = standing.calculation.test_file
    else:
        test_file = build_test_file(standing.test, standing.runs)
    return HttpResponse(
        json.dumps(test_file, indent=1, ensure_ascii=False),
        content_type="application/json",
        headers={"Content-Disposition": f'attachment; filename="test-{pk}.json"'},
    )


def working(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    calculation = find(request, Calculation, pk)
    system = system_asked_for(request, calculation.test)
    entries = {entry["key"]: entry for entry in calculation.working(system)}
    if key not in entries:
        raise Http404
    terms = [entries[used] for used in entries[key].get("uses", [])]
    context = {"calculation": calculation, "system": system, "step": entries[key], "terms": terms}
    template = "runs/_working.html" if request.headers.get("HX-Request") else "runs/working.html"
    response = render(request, template, _respell(context, calculation, "step", "terms"))
    response["Vary"] = "HX-Request"
    return response
