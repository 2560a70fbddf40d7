"""From rows to a worked plan, and from that to a run or a source."""

import copy
from typing import Any

from django.db import transaction

from core.history import Refused, fingerprint
from equipment.nozzles import nozzles_of
from methods.framework.display import figure
from methods.planning import handover
from methods.planning.nozzles import nozzle
from methods.planning.planner import work_plan
from methods.planning.schemes import scheme_for
from methods.planning.worked_plan import WorkedPlan
from methods.schema.errors import InputError
from methods.schema.plan_inputs import MeteredInputs
from projects.models import StackTest
from runs.equipment import set_value, value_at
from runs.linking import Linker
from runs.models import Run
from runs.planning.models import SamplingPlan
from runs.planning.starting import Start, start_from
from runs.series_checks import save_with_checks
from runs.set_up import SetUp, set_up_of

_CHANGED = "The plan, its source or its runs have changed since you opened the page. Look again."


def worked(plan: SamplingPlan, set_up: SetUp | None = None) -> WorkedPlan | None:
    test = plan.test
    nozzles = [nozzle(*each) for each in nozzles_of(test.programme.firm)]
    inputs = copy.deepcopy(plan.inputs)
    for key, value in from_equipment(plan, set_up).items():
        set_value(inputs, key, value)
    return work_plan(test.method, test.site, test.plan, inputs, nozzles)


def from_equipment(plan: SamplingPlan, set_up: SetUp | None = None) -> dict[str, str]:
    """Inputs that were left empty, and that the next run's set-up knows."""
    test = plan.test
    scheme = scheme_for(test.method, test.method.plan.load(test.plan).choices)
    set_up = set_up or set_up_of(test, plan.equipment)
    known, sheet = {}, set_up.run.sheet
    if scheme and issubclass(scheme.inputs, MeteredInputs):
        known["meter.dh_at"] = sheet.get("orifice_dh_at")
    if not value_at(plan.inputs, "preliminary.pitot_coefficient"):
        known["preliminary.pitot_coefficient"] = sheet.get("pitot_coefficient")
    elif set(set_up.linker.codes("pitot")) & set(plan.equipment):
        known["probe.pitot_coefficient"] = sheet.get("pitot_coefficient")
    return {
        key: str(each) for key, each in known.items() if each and not value_at(plan.inputs, key)
    }


def next_run(test: StackTest) -> Start:
    plan = SamplingPlan.of(test)
    set_up = set_up_of(test, plan.equipment)
    return start_from(set_up, plan, _worked_if_sound(plan, set_up))


def _worked_if_sound(plan: SamplingPlan, set_up: SetUp | None = None) -> WorkedPlan | None:
    """A plan that no longer fits its test must not keep a crew from its sheet."""
    try:
        return worked(plan, set_up) if plan.pk else None
    except InputError:
        return None


def planned_gas(test: StackTest) -> dict[str, str]:
    """In per cent, by the names of the boxes that the tablet's guidance assumes them in."""
    plan = _worked_if_sound(SamplingPlan.of(test))
    steps = plan.worksheet.steps if plan else {}
    names = (name for name in ("moisture", "o2", "co2") if name in steps)
    return {f"assumed.{name}": figure(steps[name], test.system) for name in names}


def take_findings(test: StackTest) -> None:
    """A test's first run brings it what the plan found of the stack, where it has no figure."""
    if test.runs.count() == 1 and (found := _worked_if_sound(SamplingPlan.of(test))):
        test = StackTest.objects.get(pk=test.pk)
        stack = handover.stack_findings(found) | test.site.get("stack", {})
        test.site = test.site | ({"stack": stack} if stack else {})
        test.save()


def inputs_to_edit(plan: SamplingPlan, worked: WorkedPlan) -> dict[str, Any]:
    """The plan's inputs. Until the traverse has a reading, it has a row for each planned point."""
    unread = all(set(row) == {"id"} for row in plan.inputs.get("traverse", []))
    if worked.layout and unread:
        return {**plan.inputs, "traverse": [{"id": point} for point in worked.layout.ids]}
    return dict(plan.inputs)


def as_seen(plan: SamplingPlan, worked: WorkedPlan) -> str:
    """A fingerprint of the plan's page, so that a button acts once, and only on what was shown."""
    shown = [handover.planned_run(worked), handover.stack_findings(worked)]
    return fingerprint(
        [*shown, plan.test.source.version, plan.test.version, plan.test.runs.count()]
    )


def _confirm(plan: SamplingPlan, worked: WorkedPlan, seen: str) -> None:
    plan.guard()
    if seen != as_seen(plan, worked):
        raise Refused(_CHANGED)


@transaction.atomic
def start_run(plan: SamplingPlan, worked: WorkedPlan, seen: str) -> Run:
    _confirm(plan, worked, seen)
    if worked.obstacle:
        raise Refused(f"The plan is not finished. {worked.obstacle}")
    run = next_run(plan.test).run
    Linker(run).redate()
    save_with_checks(run)
    take_findings(plan.test)
    return run


def news_for_source(plan: SamplingPlan, worked: WorkedPlan) -> dict[str, str]:
    """What the test has otherwise, or the source not at all."""
    ours, theirs = (each.site.get("stack", {}) for each in (plan.test, plan.test.source))
    found = handover.stack_findings(worked)
    return {key: each for key, each in found.items() if ours.get(key) != each or key not in theirs}


@transaction.atomic
def write_to_source(plan: SamplingPlan, worked: WorkedPlan, seen: str) -> None:
    _confirm(plan, worked, seen)
    news, source = news_for_source(plan, worked), plan.test.source
    source.site = source.site | {"stack": source.site.get("stack", {}) | news}
    source.save(taken_by=())  # other tests that have runs keep their own findings
    test = StackTest.objects.get(pk=plan.test_id)
    test.site = test.site | {"stack": test.site.get("stack", {}) | news}
    test.save()
