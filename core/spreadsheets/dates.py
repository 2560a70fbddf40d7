"""Dates and times of day in their common spellings."""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from core.spreadsheets.errors import Answers, Question

ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}

_MONTHS = [name.lower() for name in calendar.month_name[1:]]
_CLOCK = re.compile(
    r"(?<![0-9:])(?P<hour>[0-9]{1,2})[:h](?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})([.,][0-9]+)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<offset>z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?$",
    re.IGNORECASE,
)
# Only offsets that some place has, so that most spans such as 14:05-14:30 are not taken for one.
_ZONE = re.compile(
    r"Z?|(\+(0[0-9]|1[0-3])(:?(00|30|45))?|(-0[0-9]|-1[0-2]|\+14)(:?00)?|-0[239]:?30)"
)
_NOT_THE_DATE = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=[0-9])(st|nd|rd|th|t$)| at$")
_SERIAL_DAY = re.compile(r"[3-6][0-9]{4}([.,][0-9]+)?")
_SERIAL_CLOCK = re.compile(r"0[.,][0-9]{3,}")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})(?:[t ]?([0-9]{2})([0-9]{2})([0-9]{2})?)?")
_SERIAL_ZERO = datetime.combine(date(1899, 12, 30), time())
_YEARS = range(1970, 2201)
_LONGEST = 60


class Dates:
    """03/04/2026 is read in the one order that fits all of the file's dates, if there is one."""

    def __init__(self, cells: Iterable[str], answers: Answers) -> None:
        self._answers = answers
        self._orders = set(ORDERS)
        self._days: dict[str, date] = {}
        for text in {_split(cell)[0] for cell in cells}:
            readings = readings_of(text)
            if readings and "" not in readings:
                self._orders &= set(readings)

    def read(self, cell: str) -> date | datetime:
        text, clock = _split(cell)
        if (day := self._days.get(text)) is None:
            day = self._days[text] = self._day(text, cell)
        return datetime.combine(day, read_clock(clock)) if clock else day

    def _day(self, text: str, cell: str) -> date:
        readings = readings_of(text)
        if not readings:
            raise ValueError(f"“{cell}” is not a date such as 2026-03-16 08:05.")
        if "" in readings:
            return readings[""]
        if (order := self._answers.get("dates")) in ORDERS:
            if order not in readings:
                raise ValueError(f"“{cell}” is not a date in the order {ORDERS[order].lower()}.")
            return readings[order]
        fitting = {order: day for order, day in readings.items() if order in self._orders}
        if not fitting:
            raise ValueError(f"“{cell}” and other dates differ in the order of day and month.")
        days = sorted(set(fitting.values()))
        if len(days) == 1:
            return days[0]
        meanings = " or ".join(f"{day.day} {day:%B %Y}" for day in days)
        options = {order: ORDERS[order] for order in fitting}
        question = Question("dates", f"“{text}” could be {meanings}. Which order is it?", options)
        return fitting[question.answer_in(self._answers)]


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.match(cell) or _SERIAL_CLOCK.fullmatch(cell))


def read_clock(cell: str) -> time:
    if _SERIAL_CLOCK.fullmatch(cell):
        return _from_serial(cell).time()
    if match := _CLOCK.match(cell):
        hour, half = int(match["hour"]), (match["half"] or "").lower()
        if half and 1 <= hour <= 12:
            hour = hour % 12 + (12 if half == "p" else 0)
        offset = match["offset"] or ""
        offset = "Z" if offset.isalpha() else offset
        if _ZONE.fullmatch(offset) and (not half or (hour >= 12) == (half == "p")):
            with suppress(ValueError):
                second = match["second"] or "00"
                return time.fromisoformat(f"{hour:02}:{match['minute']}:{second}{offset}")
    raise ValueError(f"“{cell}” is not a time of day such as 08:05.")


def _from_serial(cell: str) -> datetime:
    """A spreadsheet's count of days, as shown by a cell that has lost its format."""
    return _SERIAL_ZERO + timedelta(seconds=round(float(cell.replace(",", ".")) * 86400))


def _split(cell: str) -> tuple[str, str]:
    """The text of the date, and of the time of day."""
    if len(cell) > _LONGEST:
        return "", ""
    if serial := _SERIAL_DAY.fullmatch(cell):
        moment = _from_serial(cell)
        return str(moment.date()), str(moment.time()) if serial[1] else ""
    if compact := _COMPACT.fullmatch(cell.lower()):
        parts = compact.groups()
        return "-".join(parts[:3]), ":".join(filter(None, parts[3:]))
    clock = _CLOCK.search(cell)
    return (cell[: clock.start()].strip(" ,"), clock[0]) if clock else (cell, "")


def readings_of(text: str) -> dict[str, date]:
    """The date by each order that can read it, or under "" if its spelling shows the order."""
    parts = re.findall(r"[0-9]+|[^\W\d_]+", _NOT_THE_DATE.sub(" ", text.lower()))
    if len(parts) != 3 or any(each.isnumeric() and not each.isascii() for each in text):
        return {}
    if len(parts[0]) == 4 and parts[0].isdecimal():
        orders = {"": "ymd"}
    elif parts[0].isalpha():
        orders = {"": "mdy"}
    elif parts[1].isalpha():
        orders = {"": "dmy"}
    else:
        orders = {order: order for order in ORDERS}
    readings = {}
    for name, order in orders.items():
        with suppress(ValueError):
            readings[name] = _date(*(parts[order.index(letter)] for letter in "ymd"))
    return readings


def _date(year: str, month: str, day: str) -> date:
    named = [n for n, name in enumerate(_MONTHS, 1) if len(month) > 2 and name.startswith(month)]
    full_year = int(year) + (2000 if len(year) == 2 else 0)
    if full_year not in _YEARS or len(day) > 2 or (len(month) > 2 and not named):
        raise ValueError(year, month, day)
    return date(full_year, named[0] if named else int(month), int(day))
