"""Hand-overs, and the jobs that a lab makes them for."""

from django.db.models import Q, QuerySet
from rest_framework.request import Request

from accounts.access import Can
from api.documents import patched
from api.errors import invalid
from api.forms import valid
from api.listing import by_choice, by_flag, by_id, by_text
from api.operations import Records, operation
from api.shapes import Json, Moment, Reference, document, flag, note, one_of, shape, text, whole
from api.v1.containers import containers_of
from core.history import Refused
from labweights import custody
from labweights.forms.custody import TimedForm
from labweights.models import Container, HandOver, Medium
from projects.models import Programme

Step = HandOver.Step

_RECEIPT = (
    "Of one that is received: `seal` (intact, broken, none), `leak` (no, yes), "
    "`level` of a liquid (marked, low), and `temperature`."
)
HAND_OVER = shape(
    "HandOver",
    id=whole(),
    step=one_of(Step.values),
    container=whole(allow_null=True),
    medium=whole(allow_null=True),
    programme=whole(allow_null=True),
    at=Moment(),
    by=text(),
    note=text(allow_blank=True),
    receipt=document(_RECEIPT),
)
NEW_HAND_OVER = shape(
    "NewHandOver",
    step=one_of(
        (each for each in Step.values if each != Step.RECOVERED),
        help_text="The firm ships. The lab does the rest.",
    ),
    container=Reference(containers_of, required=False, help_text="Give this or `medium`."),
    medium=Reference(Medium.visible_to, required=False),
    programme=Reference(custody.jobs_of, required=False, help_text="The job to issue a medium to."),
    at=Moment(required=False, help_text="Now, if left out."),
    note=note(max_length=300),
    receipt=document(_RECEIPT, required=False),
)
LAB_JOB = shape(
    "LabJob",
    id=whole(help_text="That of the programme."),
    code=text("The job number."),
    firm_name=text(),
    frozen=flag("Its report is signed."),
)


class HandOvers(Records[HandOver]):
    tag, one, several = "Containers", "a hand-over", "hand-overs"
    shown = HAND_OVER
    filters = {
        "container": by_id("container"),
        "medium": by_id("medium"),
        "programme": by_id("programme"),
        "step": by_choice("step", Step.values),
    }

    def visible(self) -> QuerySet[HandOver]:
        labs = self.user.where_can(Can.WEIGH)
        of_lab = Q(container__lab__in=labs) | Q(medium__lab__in=labs)
        of_firm = Q(programme__in=Programme.visible_to(self.user))
        return HandOver.objects.filter(of_lab | of_firm).select_related("by")

    def derive(self, record: HandOver) -> Json:
        return {"by": record.by.name}

    @operation("Record a hand-over", takes=NEW_HAND_OVER, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        given, step = self.given, Step(self.given["step"])
        if ("container" in given) == ("medium" in given):
            raise invalid("container", "Give a container or a medium, and not both.")
        item = given.get("container") or given["medium"]
        for key, its_step in (("programme", Step.ISSUED), ("receipt", Step.RECEIVED)):
            if (key in given) != (step == its_step):
                raise invalid(key, f"This is given when the step is “{its_step}”, and only then.")
        timing = {"at": given["at"].isoformat() if "at" in given else "", "note": given.get("note")}
        details = (
            self._shipment(item, timing) if step == Step.SHIPPED else self._at_lab(item, timing)
        )
        return self.show(custody.hand_over(item, step, self.user, **details).pk)

    def _shipment(self, item: Container | Medium, timing: Json) -> Json:
        if isinstance(item, Medium):
            raise invalid("medium", "It is a container that is shipped.")
        self.require(Can.RECORD, item.programme.firm_id)
        if not custody.in_hand(item.programme).filter(pk=item.pk).exists():
            raise Refused(f"{item} has already been shipped or received.")
        return valid(lambda data: TimedForm(item.programme.firm, data), timing).cleaned_data

    def _at_lab(self, item: Container | Medium, timing: Json) -> Json:
        self.require(Can.WEIGH, item.lab_id)
        details = valid(lambda data: TimedForm(item.lab, data), timing).cleaned_data
        if job := self.given.get("programme"):
            if not custody.open_jobs(item.lab).filter(pk=job.pk).exists():
                raise invalid("programme", "This is not an open job of the lab.")
            details["programme"] = job
        if "receipt" in self.given:
            details["receipt"] = patched(custody.Receipt, {}, self.given["receipt"], "receipt")
        return details


class LabJobs(Records[Programme]):
    """Programmes as their lab sees them: a number and a firm, and nothing of the client."""

    tag, one, several = "Laboratory", "a lab job", "lab jobs"
    shown = LAB_JOB
    filters = {"code": by_text("code"), "frozen": by_flag(Q(frozen=True))}

    def visible(self) -> QuerySet[Programme]:
        return custody.jobs_of(self.user)

    def derive(self, record: Programme) -> Json:
        return {"firm_name": record.firm.name}
