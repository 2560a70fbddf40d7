"""Dates as the reader's firm types and shows them. Year first is understood everywhere."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

from django import forms
from django.utils.functional import lazy

from core.countries import conventions
from core.spreadsheets.dates import readings_of

_PATTERNS = {"mdy": "MM/DD/YYYY", "dmy": "DD/MM/YYYY", "ymd": "YYYY-MM-DD"}
_FIRST = {"mdy": "month", "dmy": "day", "ymd": "year"}
_EXAMPLE = date(2026, 3, 16)
_LONGEST = 40

_ISO = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})")
# 26-03-16 could have its year at either end, so a short year needs slashes or points.
_FIGURES = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1([0-9]{1,2}|[0-9]{4})")
_SHORT_YEAR = re.compile(r"[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{1,2}")
_NAMED_MONTH = re.compile(
    r"([0-9]{1,2}\w{0,2}[ -][a-z]+|[a-z]+\.? [0-9]{1,2}\w{0,2}),?[ -][0-9]{4}"
)


class UnclearDay(ValueError):
    """It is a date in some order, but that order cannot be assumed."""


def day_pattern() -> str:
    return _PATTERNS[conventions().date_order]


def show_day(day: date) -> str:
    parts = {"YYYY": f"{day.year:04}", "MM": f"{day.month:02}", "DD": f"{day.day:02}"}
    return re.sub("[A-Z]+", lambda part: parts[part[0]], day_pattern())


def example_day() -> str:
    return show_day(_EXAMPLE)


def parse_day(text: str) -> date:
    text, order = " ".join(text.split()), conventions().date_order
    if iso := _ISO.fullmatch(text):
        with suppress(ValueError):
            return date(*map(int, iso.groups()))
    shaped = len(text) <= _LONGEST and (
        _FIGURES.fullmatch(text) or _NAMED_MONTH.fullmatch(text.lower())
    )
    readings = readings_of(text) if shaped else {}
    if not readings:
        raise ValueError(f"“{text}” is not a date such as {example_day()}.")
    if "" in readings:
        return readings[""]
    if (short := _SHORT_YEAR.fullmatch(text)) and (order == "ymd" or short[1] == "-"):
        raise UnclearDay(f"Give the year of “{text}” in full, as in {example_day()}.")
    if order != "ymd":
        if order not in readings:
            raise UnclearDay(
                f"“{text}” is not a date with the {_FIRST[order]} first, as in {example_day()}."
            )
        return readings[order]
    first, *others = sorted(set(readings.values()))
    if others:
        meanings = " or ".join(f"{day.day} {day:%B %Y}" for day in (first, *others))
        raise UnclearDay(f"“{text}” could be {meanings}. Put the year first, as in {first}.")
    return first


def _help() -> str:
    return f"{_FIRST[conventions().date_order].capitalize()} first, as in {example_day()}."


class DayInput(forms.TextInput):
    """Not the browser's date box, which follows the browser's order and not the firm's."""

    def format_value(self, value: Any) -> str | None:
        return show_day(value) if isinstance(value, date) else super().format_value(value)

    def build_attrs(self, *args: Any, **kwargs: Any) -> dict[str, Any]:
        return {"placeholder": day_pattern(), **super().build_attrs(*args, **kwargs)}


class DayField(forms.DateField):
    widget = DayInput

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.help_text = self.help_text or lazy(_help, str)()

    def to_python(self, value: Any) -> date | None:
        if not isinstance(value, str):
            return super().to_python(value)
        try:
            return parse_day(value) if value.strip() else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
