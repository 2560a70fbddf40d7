"""Working standards, lab blanks, reference filters and replicates, and what a failed one undoes."""

from collections.abc import Iterable
from datetime import datetime, time, timedelta
from fractions import Fraction

from django.db.models import Q, QuerySet

from core.history import Refused
from labweights.models import Balance, Calibration, Medium, Session, Weighing
from labweights.models.weighings import COUNTING, FAILED
from labweights.records import in_order
from methods.framework.checks import Finding
from methods.framework.declaration import Method
from methods.published.registry import METHODS
from methods.quantities.numbers import Number, trimmed
from methods.quantities.units import Quantity, si
from methods.schema import containers
from methods.schema.containers import BenchConditions
from methods.schema.weighing import HALF_A_YEAR, USUAL_CONTROLS
from methods.shared import balance as balance_rules
from projects.alerts import alert
from projects.models import Programme


def name_of(control: Weighing) -> str:
    medium = control.medium
    return medium.get_purpose_display().lower() if medium.is_control else "replicate"


def deviation_of(control: Weighing) -> Number:
    return Quantity.parse(control.mass).si - Quantity.parse(control.expected).si


def micrograms(mass: Number) -> str:
    return trimmed(mass / si("1 ug"), 6)


def verdict_of(control: Weighing) -> str:
    deviation = deviation_of(control)
    sign = "+" if deviation > 0 else ""
    limit = Quantity.parse(control.tolerance).pretty
    return f"{sign}{micrograms(deviation)} µg from {control.expected} (limit ± {limit})"


def judge(control: Weighing) -> None:
    """Compares a control with its verified mass if it is a standard, or else its last weighing."""
    medium = control.medium
    limits = medium.weighing["tare"].controls
    if medium.purpose == Medium.Purpose.STANDARD:
        control.expected, control.tolerance = medium.verified_mass, limits.standard
    else:
        earlier = [
            each
            for each in medium.weighings.exclude(stage="check")
            if each.counts and each.at <= control.at
        ]
        if not earlier:
            raise Refused(f"{medium} has no earlier weighing to compare a control with.")
        control.expected, control.tolerance = earlier[-1].mass, limits.repeat
    control.passed = abs(Fraction(deviation_of(control))) <= Quantity.parse(control.tolerance).si


def _at_this_balance(session: Session) -> QuerySet[Weighing]:
    same = Q(session__balance=session.balance_id) if session.balance_id else Q(session=session)
    return Weighing.objects.filter(same, void_reason="").select_related("medium")


def _no_later_than(weighing: Weighing) -> Q:
    """Times are often typed to the minute, so the order of entry breaks a tie."""
    by_then = Q(at__lte=weighing.at)
    return by_then & (Q(at__lt=weighing.at) | Q(pk__lte=weighing.pk)) if weighing.pk else by_then


def _later_than(weighing: Weighing) -> Q:
    """The opposite of `_no_later_than`, in a form that an index can serve."""
    return Q(at__gte=weighing.at) & ~_no_later_than(weighing)


def _sorts(session: Session) -> tuple[Q, Q]:
    """Filters for the two sorts of control: working standards, and all others.

    The standards are listed by key, so that Postgres can estimate how many rows each has.
    """
    standards = Medium.objects.filter(lab=session.lab_id, purpose=Medium.Purpose.STANDARD)
    of_standard = Q(medium__in=list(standards.order_by().values_list("pk", flat=True)))
    return of_standard, ~of_standard


def unresolved_failure(weighing: Weighing) -> Weighing | None:
    """A failed control at this balance that no good one of its sort had followed by this time."""
    by_then = _at_this_balance(weighing.session).filter(_no_later_than(weighing))
    good = by_then.filter(stage="check", passed=True)
    for sort in _sorts(weighing.session):
        failed = by_then.filter(sort, FAILED).last()
        if failed and not good.filter(sort, _later_than(failed)).first():
            return failed
    return None


def _in_doubt(failed: Weighing, sorts: tuple[Q, Q]) -> QuerySet[Weighing]:
    """The weighings that a failed control puts in doubt: all between good controls of its sort.

    If there is no earlier good control, they start with the failed control's session.
    """
    weighings = _at_this_balance(failed.session)
    same_sort = sorts[failed.medium.purpose != Medium.Purpose.STANDARD]
    good = weighings.filter(same_sort, stage="check", passed=True)
    before = good.filter(_no_later_than(failed)).last()
    after = good.filter(_later_than(failed)).first()
    since = _later_than(before) if before else Q(session=failed.session) | _later_than(failed)
    until = _no_later_than(after) if after else Q()
    return weighings.filter(since, until).exclude(stage="check")


def calls_for_review(unsaved: Weighing) -> bool:
    """Whether saving this weighing could change which weighings are set aside.

    It could if it is a failed control, comes before one, or may resolve one. A sample is refused
    after an unresolved failure, so only a later failure can set it aside.
    """
    later = _at_this_balance(unsaved.session).filter(FAILED, at__gte=unsaved.at)
    if unsaved.passed is False or later.exists():
        return True
    return unsaved.stage == "check" and unresolved_failure(unsaved) is not None


def review(session: Session) -> list[Weighing]:
    """Bring all that this session's balance weighed into line with its controls.

    Worked out afresh each time, as weighings and controls can be entered late or voided.
    Returns the weighings newly set aside.
    """
    weighings, sorts = _at_this_balance(session), _sorts(session)
    cause: dict[int, Weighing] = {}
    for failed in weighings.filter(FAILED).select_related("session"):
        for pk in _in_doubt(failed, sorts).values_list("pk", flat=True):
            cause.setdefault(pk, failed)
    newly = []
    for weighing in weighings.filter(Q(pk__in=cause) | Q(set_aside_by__isnull=False)):
        if weighing.pk in cause and weighing.set_aside_by_id == cause[weighing.pk].pk:
            continue
        counted, weighing.set_aside_by = weighing.counts, cause.get(weighing.pk)
        if weighing.set_aside_by is None and not in_order(weighing):
            continue  # its medium has been tared again since
        weighing.save()
        if counted and weighing.set_aside_by:
            alert_if_signed(weighing, f"a failed {name_of(weighing.set_aside_by)} puts in doubt")
            newly.append(weighing)
    return newly


def alert_if_signed(weighing: Weighing, event: str) -> None:
    container = weighing.medium.used_in
    if container and weighing.stage != "check" and container.programme.frozen:
        alert(
            container.programme,
            f"The signed report uses a weighing that {event}: {weighing}, of {container}.",
        )


def reminder_for(session: Session) -> str:
    """ISO 25597 §10.2.7 wants a working standard after about every tenth filter."""
    weighings = list(
        session.weighings.filter(void_reason="")
        .select_related("medium__container")
        .order_by("-id")[:50]
    )
    every = weighings[0].medium.weighing["tare"].controls.standard_every if weighings else None
    standards = (
        n for n, each in enumerate(weighings) if each.medium.purpose == Medium.Purpose.STANDARD
    )
    since = next(standards, len(weighings))
    return (
        f"{since} weighings since the last working standard: weigh one now."
        if every and since >= every
        else ""
    )


def judge_calibration(session: Session, life: timedelta | None) -> Finding:
    """As a run's check would judge the last weighing that the session's day allows."""
    late = datetime.combine(session.day, time(23, 59, 59), session.lab.zone)
    dates = {key: each for key, each in session.conditions.items() if key.startswith("balance_")}
    weighing = containers.Weighing.load({"mass": "1 g", "at": late.isoformat(), **dates})
    return balance_rules.judge_calibration(weighing, life, "")


def calibration_fault(session: Session, methods: Iterable[Method] | None = None) -> str:
    """By the strictest of `methods`, which are by default those of what the session weighed."""
    balance, typed = session.balance, session.conditions.get("balance_calibrated")
    from_register = balance and (balance.calibration_on(session.day) or not typed)
    if balance and from_register and (fault := balance.fault_on(session.day)):
        return fault
    if typed and (fault := _fault_of_dates(session, datetime.fromisoformat(typed), methods)):
        return f"{balance or 'The balance'} {fault} {session.day}."
    return "" if balance else "No balance is named, so its calibration cannot be checked."


def _fault_of_dates(
    session: Session, calibrated: datetime, methods: Iterable[Method] | None
) -> str:
    usual = judge_calibration(session, HALF_A_YEAR)
    if usual.met:
        return ""
    if usual.met is None:
        return "has no calibration on record for"
    if judge_calibration(session, None).met is False:
        return "was out of calibration on"
    lives = (each.calibration_life for each in methods or methods_weighed_in(session))
    life = min(filter(None, lives), default=None)
    if judge_calibration(session, life).met:
        return ""
    term = "six months" if life == HALF_A_YEAR else "a year"
    day = calibrated.astimezone(session.lab.zone).date()
    return f"was last calibrated on {day}, over {term} before"


def methods_weighed_in(session: Session) -> list[Method]:
    weighed = session.weighings.filter(COUNTING).exclude(stage="check").order_by()
    pairs = weighed.values_list("medium__container__method_id", "medium__method_id").distinct()
    return [METHODS[each] for each in sorted({own or tared for own, tared in pairs})]


def apply_calibration(calibration: Calibration) -> None:
    """Copies a calibration to the sessions already held under it.

    A session behind a signed report is left alone, and its firms are alerted to any fault.
    """
    balance = Balance.objects.get(pk=calibration.balance_id)
    for session in balance.sessions.filter(day__gte=calibration.day):
        if balance.calibration_on(session.day) != calibration:
            continue
        programmes = Programme.lock(session.programmes_affected())
        if not any(programme.frozen or programme.signed_tests for programme in programmes):
            session.adopt(session.conditions)
            session.save()
        elif fault := balance.fault_on(session.day):
            for programme in programmes:
                alert(programme, f"{fault} Samples of this job were weighed on it that day.")


def check_weight_fault(conditions: BenchConditions) -> str:
    error = abs(conditions.check_reading - conditions.check_weight)
    if error.value is not None and error.value > si(USUAL_CONTROLS.standard):
        return (
            f"The check weight was misread by {micrograms(error.value)} µg, which is over 0.5 mg."
        )
    return ""
