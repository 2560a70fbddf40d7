"""What will fail a run's check of the balance, said while it can still be mended."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from core.section_form import carried_over
from labweights import controls
from labweights.models import Balance, Due, Session, Weighing, today_at
from labweights.models.weighings import COUNTING
from labweights.outside import is_outside
from labweights.proposing import ready_for
from methods.framework.checks import within
from methods.framework.declaration import Method
from methods.published.registry import METHODS
from methods.schema import containers
from methods.shared import balance
from projects.models import Programme

# A sentence, and the address of the page where its cause is mended.
Forewarning = tuple[str, str]

_NOTICE = timedelta(days=21)
_RECENT_FILTERS = 50
_USUAL = (METHODS["epa-5"],)


def methods_at(lab: Organisation) -> list[Method]:
    """Those of what is due to be weighed."""
    dues = Due.objects.filter(medium__lab=lab).exclude(medium__container__programme__frozen=True)
    pairs = dues.values_list("medium__container__method_id", "medium__method_id").distinct()
    return _methods(own or tared for own, tared in pairs)


def _methods(ids: Iterable[str]) -> list[Method]:
    return [METHODS[each] for each in sorted(set(ids))]


def _checking(methods: Iterable[Method], unmet: Sequence[str] = ("fail", "warn")) -> list[Method]:
    return [
        method
        for method in methods
        if any(each.id == "analytical_balance" and each.unmet in unmet for each in method.rules)
    ]


def next_session(lab: Organisation) -> Session:
    """Unsaved. It starts from what stays the same from day to day, and from no reading."""
    last = Session.objects.filter(lab=lab).first()
    conditions = carried_over(containers.BenchConditions, last.conditions) if last else {}
    balances = Balance.objects.filter(lab=lab)
    if "balance" not in conditions and len(known := balances[:2]) == 1:
        conditions["balance"] = known[0].code
    session = Session(lab=lab, day=today_at(lab), conditions=conditions)
    session.balance = balances.filter(code=conditions.get("balance")).first()
    return session


def _where_calibrated(session: Session) -> str:
    if session.balance:
        return session.balance.get_absolute_url()
    return session.edit_url if session.pk else reverse("balance-new", args=[session.lab_id])


def _of_calibration(session: Session, methods: Sequence[Method]) -> list[Forewarning]:
    if fault := controls.calibration_fault(session, methods):
        voided = [each for each in _checking(methods, ["fail"]) if _fails(session, each)]
        effect = f" {voided[0].title} voids every run that is weighed on it." if voided else ""
        return [(fault + effect, _where_calibrated(session))]
    return []


def _fails(session: Session, method: Method) -> bool:
    return controls.judge_calibration(session, method.calibration_life).met is False


def before_weighing(lab: Organisation, methods: Sequence[Method] = ()) -> list[Forewarning]:
    """Of the balance that the lab's next session will start from. A sample takes days to weigh."""
    session = next_session(lab)
    if session.balance is None:
        return []
    session.adopt(session.conditions)
    methods = methods or methods_at(lab) or _USUAL
    if found := _of_calibration(session, methods):
        return found
    session.day += _NOTICE
    if any(_fails(session, each) for each in _checking(methods)):
        soon = f"The calibration of {session.balance} runs out within {_NOTICE.days} days."
        return [(f"{soon} Renew it before the samples are weighed.", _where_calibrated(session))]
    return []


def of_session(session: Session, methods: Sequence[Method] = ()) -> list[Forewarning]:
    methods = (
        methods
        or _methods(
            each.id for each in (*controls.methods_weighed_in(session), *methods_at(session.lab))
        )
        or _USUAL
    )
    conditions = containers.BenchConditions.load(session.conditions)
    found = _of_calibration(session, methods)
    weight = conditions.check_weight
    if fault := controls.check_weight_fault(conditions):
        found.append((fault, session.edit_url))
    elif not (weight.known and conditions.check_reading.known):
        if checking := _checking(methods):
            fault = f"The check weight and its reading are not both recorded for {session.day}."
            asks = f"{checking[0].title} asks for them on each day of weighing."
            found.append((f"{fault} {asks}", session.edit_url))
    elif (strict := _checking(methods, ["fail"])) and _wrong_size(session, conditions):
        fault = "The check weight is neither 1 to 5 g nor 50 to 150 % of a filter's mass."
        found.append((f"{fault} {strict[0].title} voids the runs for that.", session.edit_url))
    return found


def _wrong_size(session: Session, conditions: containers.BenchConditions) -> bool:
    if within(conditions.check_weight, *balance.USUAL_CHECK_WEIGHTS).met:
        return False
    tares = Weighing.objects.filter(
        COUNTING, stage="tare", medium__lab=session.lab_id, medium__kind="filter"
    )
    masses = tares.order_by("-id").values_list("mass", flat=True)[:_RECENT_FILTERS]
    filters = [containers.Weighing.load({"mass": each}).mass for each in masses]
    return bool(filters) and not balance.near_a_filter(conditions.check_weight, filters)


def of_programme(programme: Programme, user: User | None = None) -> list[Forewarning]:
    """If `user` has no role in the lab, each leads to the firm's page of samples."""
    if programme.frozen or is_outside(programme.lab):
        return []
    tests = programme.tests.values_list("method_id", flat=True)
    methods = [each for each in _methods(tests) if each.roles]
    if not methods:
        return []
    held = Session.objects.filter(
        pk__in=Weighing.objects.filter(COUNTING, medium__container__programme=programme)
        .exclude(stage="check")
        .values("session")
    )
    found = [
        each
        for session in held.select_related("lab", "balance").prefetch_related(
            "balance__calibrations"
        )
        for each in of_session(session, methods)
    ]
    begun = programme.containers.exists()
    if not begun or Due.objects.filter(medium__container__programme=programme).exists():
        found += before_weighing(programme.lab, methods)
    if not begun and not ready_for(programme).filter(kind="filter").exists():
        found.append(_no_filters(programme.lab))
    if user and not user.can(Can.WEIGH, programme.lab_id):
        found = [(sentence, reverse("samples", args=[programme.pk])) for sentence, _ in found]
    return list(dict(found).items())


def _no_filters(lab: Organisation) -> Forewarning:
    untared = Due.objects.filter(medium__lab=lab, medium__kind="filter", stage="tare").exists()
    return (
        f"{lab} has no tared filter in stock. Filters must be tared before the runs.",
        reverse("session-new" if untared else "media-new", args=[lab.pk]),
    )
