"""From rows to a worked plan, and from that to a run or a source."""

from itertools import count
from typing import Any

from django.db import transaction

from core.history import Refused, fingerprint
from core.section_form import carried_over
from equipment.nozzles import nozzles_of
from methods.planning import handover
from methods.planning.nozzles import nozzle
from methods.planning.planner import work_plan
from methods.planning.worked_plan import WorkedPlan
from projects.models import StackTest
from runs.models import Run
from runs.planning.models import SamplingPlan

_CHANGED = "The plan, its source or its runs have changed since you opened the page. Look again."


def worked(plan: SamplingPlan) -> WorkedPlan | None:
    test = plan.test
    nozzles = [nozzle(*each) for each in nozzles_of(test.programme.firm)]
    return work_plan(test.method, test.site, test.plan, plan.inputs, nozzles)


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
    earlier = list(plan.test.runs.all())
    taken = {run.label for run in earlier}
    label = next(str(n) for n in count(len(earlier) + 1) if str(n) not in taken)
    carried = carried_over(plan.test.method.run, earlier[-1].sheet) if earlier else {}
    run = Run(test=plan.test, label=label, sheet=handover.run_from(worked, carried))
    run.save()
    return run


def news_for_source(plan: SamplingPlan, worked: WorkedPlan) -> dict[str, str]:
    stack = plan.test.site.get("stack", {})
    found = handover.stack_findings(worked)
    return {key: value for key, value in found.items() if stack.get(key) != value}


@transaction.atomic
def write_to_source(plan: SamplingPlan, worked: WorkedPlan, seen: str) -> None:
    _confirm(plan, worked, seen)
    news, source = news_for_source(plan, worked), plan.test.source
    source.site = source.site | {"stack": source.site.get("stack", {}) | news}
    source.save(taken_by=())  # other tests that have runs keep their own findings
    test = StackTest.objects.get(pk=plan.test_id)
    test.site = test.site | {"stack": test.site.get("stack", {}) | news}
    test.save()
