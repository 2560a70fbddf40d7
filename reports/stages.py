"""A programme's stages, from its first test to the client's copy, and the next step."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from django.urls import reverse

from accounts.models import User
from accounts.roles import Can
from reports.drafting import Drafting
from reports.models import Report
from reports.progress import job_of
from runs import sample_progress
from runs.calculating import Standing
from runs.models import Run


@dataclass(frozen=True)
class Step:
    label: str
    url: str
    # Who can take it. With no `url`, it is a matter of waiting.
    ability: Can = Can.READ
    # It is taken by a button, and not on a page of its own.
    posts: bool = False


@dataclass(frozen=True)
class Stage:
    name: str
    state: Literal["done", "next", "to come"]
    step: Step | None = None


def stages_of(drafting: Drafting, user: User) -> list[Stage]:
    """The first stage with something left to do is next. Those after it are not looked into."""
    signed, stages, found = drafting.report.programme.frozen, [], None
    for name, look in _STAGES.items():
        if found:
            stages.append(Stage(name, "to come"))
            continue
        if not signed or look in (_signature, _release):
            found = next(look(drafting, user), None)
        stages.append(Stage(name, "next" if found else "done", found))
    return stages


def _plan(drafting: Drafting, user: User) -> Iterator[Step]:
    programme = drafting.report.programme
    if drafting.readiness.standings:
        return
    if not programme.facility.sources.exists():
        yield Step("Add a source", reverse("source-new", args=[programme.facility_id]), Can.PLAN)
    yield Step("Add a test", programme.get_absolute_url(), Can.PLAN)


def _field_work(drafting: Drafting, user: User) -> Iterator[Step]:
    standings = drafting.readiness.standings
    for standing in standings:
        test = standing.test
        counted = [run for run in standing.runs if not run.sheet.get("excluded")]
        of_test = f" of {test}" if len(standings) > 1 else ""
        if standing.problems:
            yield Step(f"Mend the readings of {test}", test.get_absolute_url(), Can.RECORD)
        for run in counted:
            if _is_unfinished(standing, run):
                yield Step(f"Finish run {run.label}{of_test}", run.edit_url, Can.RECORD)
        if len(counted) < _runs_wanted(standing):
            label = f"Start run {len(standing.runs) + 1}{of_test}"
            yield Step(label, reverse("run-new", args=[test.pk]), Can.RECORD)


def _runs_wanted(standing: Standing) -> int:
    """Once a person has decided on the number of runs, no more are asked for."""
    test, result = standing.test, standing.result()
    if result and any(each["cause"] == "runs" and each["decision"] for each in result["checks"]):
        return 1
    stated = test.method.plan.load(test.plan).permit.runs.value
    return int(stated or test.method.runs_needed or 1)


def _is_unfinished(standing: Standing, run: Run) -> bool:
    """The leak check is the last thing done on the stack."""
    result, calculation = standing.result(), standing.calculation
    if standing.stale or not result or not calculation:
        return False
    checks = result["runs"][calculation.run_pks.index(run.pk)]["checks"]
    return any(
        each["cause"] == "leaks" and each["status"] == "missing" and each["needs_reason"]
        for each in checks
    )


def _laboratory(drafting: Drafting, user: User) -> Iterator[Step]:
    standings = drafting.readiness.standings
    if step := sample_progress.next_step(drafting.report.programme, user, standings):
        yield Step(*step)


def _checks(drafting: Drafting, user: User) -> Iterator[Step]:
    readiness = drafting.readiness
    if readiness.stale:
        yield Step("The results are being calculated", "")
    for question in readiness.unanswered:
        label = f"Settle “{question.shortfall.title}” for {question.shortfall.where}"
        yield Step(label, f"{question.test.get_absolute_url()}#decisions", Can.DRAFT)


def _draft(drafting: Drafting, user: User) -> Iterator[Step]:
    report = drafting.report
    if (job := job_of(report)) and job.pending:
        yield Step("The draft is being rendered", "")
    if not drafting.current:
        yield Step("Render the draft", report.get_absolute_url(), Can.DRAFT, posts=True)


def _review(drafting: Drafting, user: User) -> Iterator[Step]:
    if not drafting.awaits_review:
        return
    if drafting.decision:
        yield Step("Answer the review", drafting.report.get_absolute_url(), Can.DRAFT)
    url = reverse("report-review", args=[drafting.report.programme_id])
    yield Step("Have a second person review the draft", url, Can.DRAFT)


def _signature(drafting: Drafting, user: User) -> Iterator[Step]:
    report = drafting.report
    if report.state == Report.State.DRAFT:
        yield Step("Sign the report", reverse("report-sign", args=[report.programme_id]), Can.SIGN)
    elif report.state == Report.State.SIGNING:
        yield Step("Follow the signing", report.get_absolute_url())


def _release(drafting: Drafting, user: User) -> Iterator[Step]:
    report = drafting.report
    if Report.listed().get(pk=report.pk).standing == "signed":
        yield Step("Release the report to the client", report.get_absolute_url(), Can.DRAFT)


_STAGES: dict[str, Callable[[Drafting, User], Iterator[Step]]] = {
    "Tests": _plan,
    "Field work": _field_work,
    "Laboratory": _laboratory,
    "Checks": _checks,
    "Draft": _draft,
    "Review": _review,
    "Signature": _signature,
    "Release": _release,
}
