"""Balances, the sessions at them, and weighings."""

from django.db.models import QuerySet
from rest_framework.request import Request

from api.documents import doubts_in, patched
from api.errors import ApiError
from api.forms import filled_in, problems_of, valid
from api.listing import by_choice, by_day, by_flag, by_id, by_moment, by_text
from api.operations import Records, RecordsWithHistory, at, operation
from api.shapes import (
    Day,
    Fields,
    Json,
    Moment,
    Reading,
    Reference,
    columns,
    document,
    doubts,
    flag,
    many,
    note,
    one_of,
    shape,
    shapes,
    text,
    whole,
)
from api.v1.organisations import labs_of
from labweights import bench, controls
from labweights.access import require_may_void, require_own, require_own_or_supervisor
from labweights.forms.bench import BalanceForm, CalibrationForm, SessionForm, VoidForm, WeighingForm
from labweights.models import Balance, Calibration, Session, Weighing, today_at
from labweights.models.weighings import COUNTING
from methods.schema.containers import BenchConditions
from methods.schema.errors import InputError

_CALIBRATION: Fields = {
    "day": Day(),
    "due": Day(help_text="Good until."),
    "certificate": note("Its number.", max_length=200),
}
NEW_CALIBRATION = shape("NewBalanceCalibration", **_CALIBRATION)
BALANCE = shapes(
    "Balance",
    fixed={"lab": Reference(labs_of), "code": text("Sessions name it by this.", max_length=200)},
    editable=columns(Balance, "protocol", "baud_rate", "framing"),
    derived={"calibrations": many(shape("BalanceCalibration", id=whole(), **_CALIBRATION)())},
)
SESSION = shapes(
    "WeighingSession",
    fixed={"lab": Reference(labs_of)},
    editable={
        "day": Day(required=False, help_text="In the lab's time zone. Today, if left out."),
        "conditions": document(
            "`balance`, `room_temperature`, `humidity` and the like.", required=False
        ),
    },
    derived={
        "analyst": whole(),
        "analyst_name": text(),
        "balance": whole(allow_null=True),
        "doubts": doubts(),
    },
)
WEIGHING = shape(
    "Weighing",
    id=whole(),
    session=whole(),
    medium=whole(),
    medium_code=text(),
    stage=one_of(Weighing.Stage.values),
    mass=text("With its unit, and every digit that was sent."),
    line=text("As the balance sent it.", allow_blank=True),
    exposure=text(allow_blank=True),
    at=Moment(),
    entered=Moment(),
    counts=flag("It is neither void nor set aside."),
    void_reason=text(allow_blank=True),
    set_aside_by=whole(allow_null=True, help_text="The failed control that put it in doubt."),
    passed=flag("Of a control.", allow_null=True),
    expected=text(allow_blank=True),
    tolerance=text(allow_blank=True),
)
NEW_WEIGHING = shape(
    "NewWeighing",
    session=Reference(Session.visible_to, help_text="One of your own."),
    medium_code=text("The ID on the filter, beaker or weight.", max_length=40),
    mass=Reading(
        max_length=80,
        trim_whitespace=False,
        help_text="Such as `0.3712 g`, or the balance's own line.",
    ),
    stage=one_of(Weighing.Stage.values, required=False, help_text="Whichever is due, if left out."),
    at=Moment(required=False, help_text="On the session's day. Now, if left out."),
    exposure=Reading(required=False, help_text="Time out of the desiccator."),
    confirm_unusual=flag("Record it even if it looks unusual.", required=False),
)
VOID = shape("Void", reason=text(max_length=300))
_WEIGHING_KEYS = {"item": "medium_code", "time": "at"}


class Balances(RecordsWithHistory[Balance]):
    tag, one, several = "Weighing", "a balance", "balances"
    shown, history_scope = BALANCE.shown, "balance"
    filters = {"lab": by_id("lab"), "code": by_text("code")}

    def visible(self) -> QuerySet[Balance]:
        return Balance.visible_to(self.user).prefetch_related("calibrations")

    def derive(self, record: Balance) -> Json:
        return {"calibrations": record.calibrations.all()}

    @operation("Add a balance", takes=BALANCE.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        return self._save(Balance(lab=self.given.pop("lab")))

    @operation("Change a balance", takes=BALANCE.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        self.hold_to_version(balance := self.find(pk))
        return self._save(balance)

    def _save(self, balance: Balance) -> Json:
        return self.show(
            valid(lambda data: BalanceForm(data, instance=balance), self.given).save().pk
        )

    @at("post", "calibrations")
    @operation("Add a calibration of a balance", takes=NEW_CALIBRATION, gives=shown, status=201)
    def add_calibration(self, request: Request, pk: str) -> Json:
        calibration = Calibration(balance=self.find(pk))
        form = valid(lambda data: CalibrationForm(data, instance=calibration), self.given)
        controls.apply_calibration(form.save())
        return self.show(pk)


class Sessions(RecordsWithHistory[Session]):
    """A session is one analyst at one balance on one day."""

    tag, one, several = "Weighing", "a weighing session", "weighing sessions"
    shown, history_scope = SESSION.shown, "session"
    filters = {
        "lab": by_id("lab"),
        "analyst": by_id("analyst"),
        "balance": by_id("balance"),
        "day": by_day("day"),
    }

    def visible(self) -> QuerySet[Session]:
        return Session.visible_to(self.user).select_related("analyst")

    def derive(self, record: Session) -> Json:
        return {
            "analyst_name": record.analyst.name,
            "doubts": doubts_in(BenchConditions, record.conditions, "conditions"),
        }

    @operation("Start a weighing session", takes=SESSION.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        """A calibration in the register of balances takes the place of dates that are sent."""
        lab = self.given.pop("lab")
        return self._save(Session(lab=lab, analyst=self.user, day=today_at(lab)))

    @operation("Change a session's conditions", takes=SESSION.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        require_own_or_supervisor(request, session := self.find(pk))
        self.hold_to_version(session)
        return self._save(session)

    def _save(self, session: Session) -> Json:
        patch = self.given.pop("conditions", {})
        conditions = patched(BenchConditions, session.conditions, patch, "conditions")
        form = valid(lambda data: SessionForm(data, instance=session), self.given)
        return self.show(form.save_with(conditions).pk)


class Weighings(Records[Weighing]):
    """A weighing is never changed or deleted. Its history is in that of its medium."""

    tag, one, several = "Weighing", "a weighing", "weighings"
    shown = WEIGHING
    filters = {
        "session": by_id("session"),
        "medium": by_id("medium"),
        "programme": by_id("medium__container__programme"),
        "stage": by_choice("stage", Weighing.Stage.values),
        "counts": by_flag(COUNTING),
        "since": by_moment("at__gte"),
        "before": by_moment("at__lt"),
    }

    def visible(self) -> QuerySet[Weighing]:
        return Weighing.visible_to(self.user).select_related("medium")

    def derive(self, record: Weighing) -> Json:
        return {"medium_code": record.medium.code}

    @operation("Record a weighing", takes=NEW_WEIGHING, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        """One that looks unusual is answered 409 `unusual`, until it is sent as confirmed."""
        given = self.given
        session, confirmed = given.pop("session"), given.pop("confirm_unusual", False)
        require_own(request, session)
        if "at" in given:
            given["at"] = given["at"].isoformat()
        form = filled_in(lambda data: WeighingForm(session, data), given, _WEIGHING_KEYS)
        if not form.is_valid():
            problems = problems_of(form, _WEIGHING_KEYS)
            if not form.data["confirmed"]:
                raise InputError(problems)
            if not confirmed:
                # The last problem only says how to confirm on a page, so leave it out.
                doubted = problems[:-1]
                advice = "Correct it, or send it again with `confirm_unusual`."
                detail = " ".join([*(each.message for each in doubted), advice])
                raise ApiError(409, "unusual", detail, doubted)
        bench.record(form.weighing)
        return self.show(form.weighing.pk)

    @at("post", "void")
    @operation("Void a weighing", takes=VOID, gives=shown)
    def void(self, request: Request, pk: str) -> Json:
        """Open runs that used it are recalculated. If a signed report did, its firm is alerted."""
        require_may_void(request, weighing := self.find(pk))
        bench.void(weighing, valid(VoidForm, self.given).cleaned_data["reason"])
        return self.show(pk)
