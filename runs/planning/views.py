from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require
from core.editing import Editor, posted
from core.history import Refused
from core.section_form import Grid, SectionForm
from core.spelling import respelled
from equipment.forms import KitChoiceForm
from methods.planning.document import Describer
from methods.planning.handover import planned_run
from methods.planning.lookup import work_lookup
from methods.planning.worked_plan import WorkedPlan
from methods.quantities.kinds import SYSTEMS, System
from methods.quantities.units import Quantity
from methods.schema.section import declared
from methods.schema.site import Stack
from projects.models import StackTest
from runs.planning import drawings, working
from runs.planning.models import SamplingPlan
from runs.views.units import system_asked_for

_ROWS_ON_PAPER = 12


def _plan_of(request: HttpRequest, pk: int, ability: Can = Can.READ) -> SamplingPlan:
    test = find(request, StackTest, pk)
    require(request, ability, test.programme.firm_id)
    return SamplingPlan.of(test)


def _desk_of(plan: SamplingPlan) -> WorkedPlan:
    if (worked := working.worked(plan)) is None:
        raise Refused(f"{plan.test.method.title} has no nozzle or cyclone to plan for.")
    return worked


def _describer(worked: WorkedPlan, system: System) -> Describer:
    work_lookup(worked, system)
    return Describer(worked, system)


def _context(request: HttpRequest, plan: SamplingPlan, worked: WorkedPlan | None) -> dict[str, Any]:
    system = system_asked_for(request, plan.test)
    context = {"plan": plan, "test": plan.test, "system": system, "systems": SYSTEMS}
    if worked is None:
        return context
    return context | {
        "worked": respelled(_describer(worked, system).plan(), plan.inputs),
        "duct": drawings.duct(worked, system),
        "profile": drawings.profile(worked, system),
        "zone": drawings.zone(worked, system),
    }


def show(request: HttpRequest, pk: int) -> HttpResponse:
    plan = _plan_of(request, pk)
    worked, test = working.worked(plan), plan.test
    context = _context(request, plan, worked)
    context |= {
        "can": abilities(request, test.programme.firm_id),
        "open": not test.programme.frozen,
    }
    if worked:
        stack = test.site.get("stack", {})
        context["seen"] = working.as_seen(plan, worked)
        context["news"] = [
            (
                declared(Stack)[key].label,
                value,
                "" if stack.get(key) == value else str(stack.get(key, "")),
            )
            for key, value in working.news_for_source(plan, worked).items()
        ]
    return render(request, "planning/plan.html", context)


def on_paper(request: HttpRequest, pk: int) -> HttpResponse:
    plan = _plan_of(request, pk)
    context = _context(request, plan, _desk_of(plan)) | {"on_paper": True}
    return render(request, "planning/printed.html", context)


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    plan = _plan_of(request, pk, Can.RECORD)
    worked, system = _desk_of(plan), system_asked_for(request, plan.test)
    form = SectionForm(
        worked.scheme.inputs,
        working.inputs_to_edit(plan, worked),
        posted(request),
        system=system,
        zone=plan.test.zone,
    )
    known = working.from_equipment(plan)
    for cell in form.cells():
        if cell.name in known:
            help = f"{Quantity.parse(known[cell.name]).pretty} if left empty, from the equipment."
            cell.spec = replace(cell.spec, help=help)
    kit = KitChoiceForm(posted(request), plan.test.programme.firm, plan.equipment)

    def save() -> str:
        plan.inputs, plan.equipment = form.document, kit.codes()
        plan.save()
        return plan.edit_url if "stay" in request.POST else plan.get_absolute_url()

    intro = "Save the ports first: until the traverse has a reading, its rows follow the layout."
    editor = Editor(
        "Edit the plan",
        plan,
        kit,
        [form],
        plan,
        intro=intro,
        template="planning/edit.html",
        extra={"system": system, "systems": SYSTEMS},
    )
    return editor.respond(request, save)


def field_sheets(request: HttpRequest, pk: int) -> HttpResponse:
    plan = _plan_of(request, pk)
    worked, test = working.worked(plan), plan.test
    context = _context(request, plan, None)
    start = planned_run(worked) if worked else {}
    if worked and not start:
        start = {"points": [{"id": point} for point in worked.point_ids]}
    if worked and worked.scheme.dwell != "equal":
        # The time at a point follows the Δp that is found there.
        start["points"] = [{k: v for k, v in r.items() if k != "duration"} for r in start["points"]]
    if (last := test.runs.last()) and "meter_read_at" in last.sheet:
        start["meter_read_at"] = last.sheet["meter_read_at"]
    blank = SectionForm(
        test.method.run, start, None, system=context["system"], zone=test.zone, choices=test.choices
    )
    for block in blank.blocks:
        if isinstance(block, Grid) and block.path == ("points",) and not start.get("points"):
            block.rows += block.rows[-1:] * _ROWS_ON_PAPER
    return render(request, "planning/sheets.html", context | {"blank": blank})


def show_working(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    plan = _plan_of(request, pk)
    worked, context = working.worked(plan), _context(request, plan, None)
    step = _describer(worked, context["system"]).working(name) if worked else None
    if step is None:
        raise Http404
    part = request.headers.get("HX-Request")
    template = "planning/_working.html" if part else "planning/working.html"
    response = render(request, template, context | {"step": respelled(step, plan.inputs)})
    response["Vary"] = "HX-Request"
    return response


@require_POST
def start_run(request: HttpRequest, pk: int) -> HttpResponse:
    plan = _plan_of(request, pk, Can.RECORD)
    start = working.next_run(plan.test)
    run = working.start_run(plan, _desk_of(plan), request.POST.get("seen", ""))
    messages.success(request, f"{run} is started. {start.account}")
    for caution in start.cautions:
        messages.warning(request, caution)
    return redirect(run.edit_url)


@require_POST
def write_to_source(request: HttpRequest, pk: int) -> HttpResponse:
    plan = _plan_of(request, pk, Can.PLAN)
    working.write_to_source(plan, _desk_of(plan), request.POST.get("seen", ""))
    messages.success(request, f"Written to {plan.test.source}.")
    return redirect(plan)
