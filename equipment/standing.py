"""Where an item stands on a day, and what falls due."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from equipment.models import Calibration, Item
from labweights.models import Balance
from labweights.models.weighings import today_at
from methods.quantities.units import Quantity

NOTICE = timedelta(days=30)
_TONES = {"in calibration": "good", "due soon": "care", "retired": "plain"}
_HEADLINES = {
    "meter_factor": "Y",
    "orifice_dh_at": "ΔH@",
    "nozzle_diameter": "Dn",
    "pitot_coefficient": "Cp",
    "coefficient": "K′",
    "mass": "m",
    "calibration.meter_factor_post": "Ypost",
}


def has_failed(calibration: Calibration, day: date) -> bool:
    """Whether the calibration failed, or a post-test check before `day` found drift.

    See Method 5 §10.3.2. Runs on the check's own day are taken to be those that it checked.
    """
    return not calibration.passed or any(
        check.shows_drift and check.day < day for check in checks_of(calibration)
    )


def checks_of(calibration: Calibration) -> list[Calibration]:
    return [each for each in calibration.item.standing() if each.checks_id == calibration.pk]


def state_on(item: Item, day: date) -> str:
    calibration = item.calibration_on(day)
    if calibration is None:
        return "not calibrated"
    return "failed" if has_failed(calibration, day) else _by_due_date(calibration.due, day)


def is_fit(item: Item, day: date) -> bool:
    return state_on(item, day) in ("in calibration", "due soon")


def _by_due_date(due: date | None, day: date) -> str:
    if due is None or due > day + NOTICE:
        return "in calibration"
    return "lapsed" if due < day else "due soon"


def headline(calibration: Calibration | None) -> str:
    factors = calibration.factors if calibration else {}
    return ", ".join(
        f"{symbol} {Quantity.parse(factors[key]).pretty}"
        for key, symbol in _HEADLINES.items()
        if key in factors
    )


def described(item: Item, day: date, name: str = "") -> str:
    """For a list to pick from: its ID, its factors, and what is wrong with it on that day."""
    state = "" if is_fit(item, day) else state_on(item, day)
    factors = "" if state == "failed" else headline(item.calibration_on(day))
    return " · ".join(filter(None, (name or item.code, factors, state)))


@dataclass(frozen=True)
class Entry:
    """A line of the register."""

    sort: str
    code: str
    description: str
    url: str
    state: str
    calibrated: date | None
    due: date | None
    factors: str = ""

    @property
    def tone(self) -> str:
        return _TONES.get(self.state, "bad")

    @property
    def needs_attention(self) -> bool:
        return self.state not in ("in calibration", "retired")


def entry_of(item: Item) -> Entry:
    today = today_at(item.firm)
    last = item.calibration_on(today)
    state = state_on(item, today) if item.in_service else "retired"
    if item.in_service and last and any(check.shows_drift for check in checks_of(last)):
        state = "failed"
    return Entry(
        item.get_sort_display(),
        item.code,
        item.description,
        item.get_absolute_url(),
        state,
        last.day if last else None,
        last.due if last else None,
        headline(last) if state != "failed" else "",
    )


def _entry_of_balance(balance: Balance, user: User) -> Entry:
    today = today_at(balance.lab)
    last = balance.calibration_on(today)
    certificate = reverse("balance-certificate", args=[last.pk]) if last and last.file_key else ""
    return Entry(
        "Lab balance",
        balance.code,
        f"Kept by {balance.lab}",
        balance.get_absolute_url() if user.can(Can.WEIGH, balance.lab_id) else certificate,
        _by_due_date(last.due, today) if last else "not calibrated",
        last.day if last else None,
        last.due if last else None,
    )


def register_of(firm: Organisation, user: User) -> list[Entry]:
    items = Item.visible_to(user).filter(firm=firm).select_related("firm")
    balances = Balance.objects.filter(lab__firm=firm).select_related("lab")
    return [
        *map(entry_of, items.prefetch_related("calibrations")),
        *(_entry_of_balance(each, user) for each in balances.prefetch_related("calibrations")),
    ]


def falling_due(register: list[Entry]) -> list[Entry]:
    """What cannot be used comes first, and then what falls due soonest."""
    wanted = (entry for entry in register if entry.needs_attention)
    return sorted(wanted, key=lambda entry: (entry.state == "due soon", entry.due or date.min))
