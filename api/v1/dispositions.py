"""People's decisions on unmet checks."""

from django.db.models import QuerySet
from rest_framework.request import Request

from accounts.access import Can
from api.errors import invalid
from api.forms import valid
from api.listing import by_id
from api.operations import Records, at, operation
from api.shapes import (
    REASON,
    Json,
    Moment,
    Reference,
    fill,
    flag,
    many,
    note,
    one_of,
    shape,
    text,
    whole,
)
from core.history import Refused
from methods.schema.disposition import DECISIONS, LONGEST_REASON
from projects.models import StackTest
from runs import deciding
from runs.decision_forms import GroundsForm, ReasonForm
from runs.effects import Effect
from runs.models import Disposition, Run
from runs.unmet import undecided_in

DISPOSITION = shape(
    "Disposition",
    id=whole(),
    test=whole(),
    check=text(),
    runs=many(whole(), help_text="Empty for the whole test."),
    decision=one_of(DECISIONS),
    reason=text(),
    approval=text(allow_blank=True),
    by=text(),
    at=Moment(allow_null=True),
    found=many(text(), help_text="The findings decided on. A test's results say if it has lapsed."),
    withdrawal=text("Why it was withdrawn. Empty while it stands.", allow_blank=True),
)
NEW_DECISION = shape(
    "NewDecision",
    test=Reference(StackTest.visible_to),
    checks=many(text(max_length=60), min_length=1, max_length=200, help_text="Their ids."),
    runs=many(
        Reference(Run.visible_to),
        required=False,
        min_length=1,
        max_length=100,
        help_text="Leave this out for the whole test.",
    ),
    decision=one_of(DECISIONS, help_text="`explain` gives a reason, and decides nothing."),
    reason=text(max_length=LONGEST_REASON),
    approval=note("The agency's reference.", max_length=200),
)
RECORDED = shape("RecordedDecision", results=many(DISPOSITION(), help_text="One for each check."))
_SHIFT = shape("Shift", label=text(), before=text(), after=text(), of_verdict=flag())
_EFFECT = shape("Effect", test=whole(), shifts=many(_SHIFT()), remarks=many(text()))
EFFECTS = shape(
    "Effects", results=many(_EFFECT(), help_text="On the test, and on any that use it.")
)


def _effect(effect: Effect) -> Json:
    shifts = [
        fill(_SHIFT, each, before=each.before.text, after=each.after.text) for each in effect.shifts
    ]
    return fill(_EFFECT, effect, test=effect.test.pk, shifts=shifts)


class Dispositions(Records[Disposition]):
    """A disposition accepts, rejects or attests an unmet check. It is part of the test file."""

    tag, one, several = "Results", "a disposition", "dispositions"
    shown, filters = DISPOSITION, {"test": by_id("test")}

    def visible(self) -> QuerySet[Disposition]:
        return Disposition.visible_to(self.user)

    def derive(self, record: Disposition) -> Json:
        return {"check": record.check_id, "runs": record.run_pks}

    @operation("Decide on unmet checks", takes=NEW_DECISION, gives=RECORDED, status=201)
    def create(self, request: Request) -> Json:
        return {"results": self.show_all(self._decision().record())}

    @at("post", "effect", detail=False)
    @operation("See what a decision would do", takes=NEW_DECISION, gives=EFFECTS)
    def effect(self, request: Request) -> Json:
        """Nothing is saved."""
        return {"results": [_effect(each) for each in self._decision().effects()]}

    @at("post", "withdraw")
    @operation("Withdraw a disposition", takes=REASON, gives=DISPOSITION)
    def withdraw(self, request: Request, pk: str) -> Json:
        disposition = self.find(pk)
        self.require(Can.DRAFT, disposition.test.programme.firm_id)
        deciding.withdraw([disposition.pk], valid(ReasonForm, self.given).cleaned_data["reason"])
        return self.show(pk)

    def _decision(self) -> deciding.Decision:
        test, runs = self.given["test"], self.given.get("runs", [])
        self.require(Can.DRAFT, test.programme.firm_id)
        grounds = {key: self.given.get(key, "") for key in ("reason", "approval")}
        grounds = valid(GroundsForm, grounds).cleaned_data
        if any(run.test_id != test.pk for run in runs):
            raise invalid("runs", "These must be runs of that test.")
        test.guard()
        labels = {"", *(run.label for run in runs)}
        unmet = [
            each
            for each in undecided_in(deciding.result_to_decide_on(test))
            if each.check["id"] in self.given["checks"] and (not runs or each.run in labels)
        ]
        if settled := set(self.given["checks"]) - {each.check["id"] for each in unmet}:
            raise Refused(f"These are not undecided checks there: {', '.join(sorted(settled))}.")
        decision = self.given["decision"]
        return deciding.Decision(
            test, unmet, decision, by=self.user, whole_test=not runs, **grounds
        )
