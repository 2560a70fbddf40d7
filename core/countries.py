"""What a firm's country settles, and the conventions of whoever is reading a page."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal, get_args

from methods.quantities.kinds import System

DateOrder = Literal["mdy", "dmy", "ymd"]
Spelling = Literal["british", "american", "canadian", "australian"]


@dataclass(frozen=True)
class Country:
    """`zones` is the short list to offer first."""

    name: str
    zones: tuple[str, ...] = ()
    system: System = "metric"
    date_order: DateOrder = "dmy"
    paper: Literal["letter", "a4"] = "a4"
    spelling: Spelling = "british"


def _zones(region: str, cities: str) -> tuple[str, ...]:
    return tuple(f"{region}/{city}" for city in cities.split())


_US_ZONES = (
    *_zones("America", "New_York Chicago Denver Phoenix Los_Angeles Anchorage Puerto_Rico"),
    "Pacific/Honolulu",
)
_CANADIAN_ZONES = _zones(
    "America", "St_Johns Halifax Toronto Winnipeg Regina Edmonton Vancouver Whitehorse"
)
_AUSTRALIAN_ZONES = _zones("Australia", "Sydney Melbourne Brisbane Adelaide Darwin Perth Hobart")
_MEXICAN_ZONES = _zones("America", "Mexico_City Cancun Chihuahua Hermosillo Mazatlan Tijuana")

# The keys are stored.
COUNTRIES = {
    "US": Country("United States", _US_ZONES, "us", "mdy", "letter", "american"),
    # Both day-first and month-first dates are in use there, so neither can be assumed.
    "CA": Country("Canada", _CANADIAN_ZONES, date_order="ymd", paper="letter", spelling="canadian"),
    "AU": Country("Australia", _AUSTRALIAN_ZONES, spelling="australian"),
    "IN": Country("India", ("Asia/Kolkata",)),
    "IE": Country("Ireland", ("Europe/Dublin",)),
    "MX": Country("Mexico", _MEXICAN_ZONES, paper="letter", spelling="american"),
    "NZ": Country("New Zealand", ("Pacific/Auckland",)),
    "ZA": Country("South Africa", ("Africa/Johannesburg",), date_order="ymd"),
    "GB": Country("United Kingdom", ("Europe/London",)),
    "other-dmy": Country("Another country, with the day first"),
    "other-ymd": Country("Another country, with the year first", date_order="ymd"),
}


def country_choices() -> list[tuple[str, str]]:
    return [(code, country.name) for code, country in COUNTRIES.items()]


@dataclass(frozen=True)
class Conventions:
    """The defaults serve the API, the workers, and a firm that has named no country."""

    date_order: DateOrder = "ymd"
    spelling: Spelling = "british"

    @classmethod
    def shared_by(cls, codes: Collection[str]) -> "Conventions":
        """For someone who works in all these countries: the default wherever they differ."""
        countries = [COUNTRIES.get(code) or _NEUTRAL for code in codes]
        orders = {each.date_order for each in countries}
        spellings = {each.spelling for each in countries}
        return cls(
            orders.pop() if len(orders) == 1 else _NEUTRAL.date_order,
            spellings.pop() if len(spellings) == 1 else _NEUTRAL.spelling,
        )


_NEUTRAL = Conventions()
_conventions = ContextVar("conventions", default=_NEUTRAL)


def conventions() -> Conventions:
    """For reading what is typed and for showing. Nothing that is stored may depend on them."""
    return _conventions.get()


def take_date_order(order: object) -> None:
    """That of the page on which the dates were typed: the firm may have moved country since."""
    for known in get_args(DateOrder):
        if order == known:
            _conventions.set(replace(conventions(), date_order=known))


@contextmanager
def following(chosen: Conventions) -> Iterator[None]:
    token = _conventions.set(chosen)
    try:
        yield
    finally:
        _conventions.reset(token)
