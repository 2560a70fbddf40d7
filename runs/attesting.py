"""One attestation of an outside lab's work, for all the runs of a programme."""

from django.db import transaction

from accounts.models import User
from core.history import Refused
from labweights import releasing
from labweights.models import Release
from labweights.outside import is_outside
from methods.framework.wording import runs_named
from methods.output.result import Result
from methods.schema.roles import CORRECTED_CATCH
from projects.models import Programme, StackTest
from runs import deciding
from runs.models import Run
from runs.testfile import runs_of, standing_dispositions
from runs.unmet import Unmet, undecided_in

_GROUNDS = "The laboratory's report is the record of this work."


def _weighed_outside(run: Run) -> bool:
    containers = [use.container for use in run.uses.all()]
    in_book = any(each.medium and each.medium.weighings.all() for each in containers)
    return not in_book and any(each.weighed_elsewhere for each in containers)


def _of_the_lab(result: Result, runs: list[Run]) -> list[Unmet]:
    outside = {run.label for run in runs if _weighed_outside(run) and not run.sheet.get("excluded")}
    return [
        each
        for each in undecided_in(result)
        if each.run in outside and each.check["cause"] == "weighing"
    ]


def attestable(result: Result, runs: list[Run]) -> list[Unmet]:
    """The lab's checks that lack only a record. A failed one is never among them.

    Nor is the check of a blank, unless the lab subtracted it: that lacks a figure, not a record.
    """
    corrected = {run.label for run in runs if any(u.key == CORRECTED_CATCH for u in run.uses.all())}
    return [
        each
        for each in _of_the_lab(result, runs)
        if "attest" in each.check["open_to"]
        and (not each.check["id"].endswith(("_blank", "_blank_volume")) or each.run in corrected)
    ]


@transaction.atomic
def attest(programme: Programme, by: User, report: str) -> tuple[int, list[str]]:
    """`report` names the lab's. Returns how many runs it covers, and what it leaves open."""
    Programme.lock_open([programme.pk])
    covered, left = 0, []
    tests = list(programme.tests.all())
    for test in tests:
        try:
            with transaction.atomic():
                count, remarks = _attest_test(test, by, f"{_GROUNDS} {report}".strip())
        except Refused as refusal:
            count, remarks = 0, [str(refusal)]
        covered += count
        left += [f"{test}: {each}" if tests[1:] else each for each in remarks]
    if is_outside(programme.lab):
        for status in releasing.statuses(programme.containers.all()):
            if status.state == "to release" and status.container.weighed_elsewhere:
                Release(
                    container=status.container, fingerprint=status.fingerprint, by=by, attested=True
                ).save()
    return covered, left


def _attest_test(test: StackTest, by: User, reason: str) -> tuple[int, list[str]]:
    runs = runs_of(test)
    if not any(map(_weighed_outside, runs)):
        return 0, []
    result = deciding.result_to_decide_on(test)
    lapsed = [
        row.pk
        for row, each in zip(standing_dispositions(test), result["dispositions"], strict=True)
        if each["lapses"] and row.reason.startswith(_GROUNDS)
    ]
    if lapsed:
        deciding.withdraw(lapsed, "The laboratory's results were changed, and attested again.")
        result = deciding.result_to_decide_on(test)
    if unmet := attestable(result, runs):
        deciding.Decision(test, unmet, "attest", reason, by).record()
        result = deciding.result_to_decide_on(test)
    attested = [
        run
        for run in result["runs"]
        if any(
            each["cause"] == "weighing" and each["status"] == "attested" for each in run["checks"]
        )
    ]
    return len(attested), _left_open(_of_the_lab(result, runs))


def _left_open(unmet: list[Unmet]) -> list[str]:
    runs_by_remark: dict[str, dict[str, None]] = {}
    for each in unmet:
        check = each.check
        if check["open_to"] == ["explain"]:
            remark = "A mass or another figure that the result needs is lacking."
        elif check["status"] == "fail":
            remark = f"“{check['title']}” failed, and needs a decision on the test's page."
        else:
            remark = f"“{check['title']}” is not attested. {check['finding']}"
        runs_by_remark.setdefault(remark, {})[each.run] = None
    return [f"For {runs_named(list(runs))}: {remark}" for remark, runs in runs_by_remark.items()]
