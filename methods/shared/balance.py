"""An analytical balance's calibration, as every method's check of the balance judges it."""

from collections.abc import Iterable
from datetime import timedelta

from methods.equations.expression import Expr, fixed
from methods.framework.checks import Finding
from methods.framework.corrections import LAPSED_BALANCE
from methods.quantities import kinds
from methods.schema.containers import Weighing

USUAL_CHECK_WEIGHTS = (fixed("1 g", kinds.WEIGHT), fixed("5 g", kinds.WEIGHT))


def near_a_filter(check_weight: Expr, filters: Iterable[Expr]) -> bool:
    """Whether it is 50 to 150 % of one of these masses."""
    return any(not abs(check_weight - each).exceeds(each / 2) for each in filters if each.known)


def lapsed(weighing: Weighing) -> Finding | None:
    """Whatever the method, a certificate does not hold past its own date."""
    if weighing.balance_due and weighing.at and weighing.at > weighing.balance_due:
        return Finding(False, detail="The balance's calibration had lapsed.")
    return None


def judge_calibration(weighing: Weighing, life: timedelta | None, too_old: str) -> Finding:
    """`life` is how long the method lets a calibration stand. Unjudged if it is not dated."""
    age = age_of(weighing)
    if age is not None and life is not None and age > life:
        return Finding(False, detail=too_old)
    return lapsed(weighing) or Finding(None if age is None else True)


def age_of(weighing: Weighing) -> timedelta | None:
    weighed, calibrated = weighing.at, weighing.balance_calibrated
    return weighed - calibrated if weighed and calibrated and calibrated <= weighed else None


def as_once_judged(weighing: Weighing) -> Weighing:
    """Edition 1 overlooked a lapsed certificate in some methods, and `verify` must repeat that."""
    return weighing if LAPSED_BALANCE.made else weighing.model_copy(update={"balance_due": None})
