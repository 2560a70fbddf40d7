"""Grouping logged weighings into sessions, by day, balance and the room's conditions."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from zoneinfo import ZoneInfo

from core.spreadsheets.weighings import Conditions
from labweights.imports.entries import Entry
from methods.quantities.units import Quantity, si

MOST_A_DAY = 12

# For each reading: the width of a band in SI, and the middle of what the methods allow.
_BANDS = {
    "room_temperature": (si("1 K"), si("21 degC")),
    "humidity": (si("2 %"), si("35 %")),
    "room_pressure": (si("0.2 kPa"), si("101.3 kPa")),
}


@dataclass(frozen=True)
class Sitting:
    day: date
    conditions: dict[str, str]
    entries: list[Entry]
    banded: bool


def sittings_of(entries: Iterable[Entry], zone: ZoneInfo) -> list[Sitting]:
    """Groups entries into sessions.

    A log with new room readings in each row would make a session of each row, so such a day is
    grouped in narrow bands. A band keeps its least favourable readings, so that one outside a
    method's limits is not hidden by the others.
    """
    days: dict[tuple[date, str], list[Entry]] = {}
    for entry in sorted(entries, key=lambda each: (each.at, each.logged.row)):
        days.setdefault((entry.at.astimezone(zone).date(), entry.balance), []).append(entry)
    sittings = []
    for (day, balance), of_day in days.items():
        many = len({entry.logged.conditions for entry in of_day}) > MOST_A_DAY
        groups: dict[Hashable, list[Entry]] = {}
        for entry in of_day:
            conditions = entry.logged.conditions
            groups.setdefault(_band(conditions) if many else conditions, []).append(entry)
        named = {"balance": balance} if balance else {}
        sittings += [Sitting(day, named | _worst(each), each, many) for each in groups.values()]
    return sittings


@lru_cache(maxsize=4096)
def _band(conditions: Conditions) -> Hashable:
    return tuple(
        (name, math.ceil(Quantity.parse(text).si / _BANDS[name][0]))
        for name, text in conditions
        if name in _BANDS
    )


def _worst(entries: list[Entry]) -> dict[str, str]:
    readings = {pair for entry in entries for pair in entry.logged.conditions if pair[0] in _BANDS}
    return dict(
        sorted(
            readings, key=lambda each: (abs(Quantity.parse(each[1]).si - _BANDS[each[0]][1]), each)
        )
    )
