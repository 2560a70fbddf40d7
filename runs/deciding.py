"""Recording and withdrawing decisions on unmet checks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from core.history import Refused
from methods import EDITION
from methods.output.result import CheckResult, Result
from methods.schema.errors import InputError
from projects.models import StackTest
from runs.effects import Effect, effects_of, result_now
from runs.models import Disposition
from runs.unmet import Unmet


@dataclass(frozen=True)
class Decision:
    """A decision to record. With `whole_test`, it also covers later runs with the same finding."""

    test: StackTest
    unmet: Sequence[Unmet]
    decision: str
    reason: str
    by: User
    approval: str = ""
    whole_test: bool = False

    @transaction.atomic
    def record(self) -> list[Disposition]:
        self.test.guard()
        by_check: dict[str, list[Unmet]] = {}
        for each in self.unmet:
            self._refuse_unless_open(each.check)
            by_check.setdefault(each.check["id"], []).append(each)
        pk_of = dict(self.test.runs.values_list("label", "pk"))
        now = timezone.now().replace(microsecond=0)
        dispositions = [
            Disposition(
                test=self.test,
                check_id=check_id,
                run_pks=[] if self.whole_test else [pk_of[each.run] for each in unmet if each.run],
                decision=self.decision,
                reason=self.reason,
                approval=self.approval,
                by=self.by.name,
                at=now,
                found=list(dict.fromkeys(each.check["grounds"] for each in unmet)),
                edition=EDITION,
            )
            for check_id, unmet in by_check.items()
        ]
        for disposition in dispositions:
            disposition.save()
        result_to_decide_on(self.test)  # a test must not be left too large to calculate
        return dispositions

    def effects(self) -> list[Effect]:
        return effects_of(self.record, [self.test, *self.test.dependants])

    def _refuse_unless_open(self, check: CheckResult) -> None:
        if self.decision in check["open_to"]:
            return
        if check["open_to"] == ["explain"]:
            raise Refused(
                f"“{check['title']}” lacks a reading that a result needs, and no decision can "
                f"supply that. {check['finding']}"
            )
        status = "failed" if check["status"] == "fail" else "is missing"
        raise Refused(
            f"“{check['title']}” {status}, so the choices are: {', '.join(check['open_to'])}."
        )


def result_to_decide_on(test: StackTest) -> Result:
    try:
        return result_now(test.pk)
    except InputError as error:
        raise Refused(f"{test} cannot be calculated: {error.problems[0]}") from None


@transaction.atomic
def withdraw(pks: Collection[int], reason: str) -> None:
    for disposition in Disposition.objects.filter(pk__in=pks):
        if disposition.withdrawal:
            raise Refused(f"{disposition} is already withdrawn.")
        disposition.withdrawal = reason
        disposition.save()


def made_with(disposition: Disposition) -> list[Disposition]:
    """The dispositions that were recorded together with this one, and are not withdrawn."""
    same = {
        name: getattr(disposition, name) for name in ("decision", "reason", "by", "at", "approval")
    }
    return list(disposition.test.dispositions.filter(withdrawal="", **same))
