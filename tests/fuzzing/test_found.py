"""Inputs that once crashed a parser, or were misread."""

from datetime import timedelta

import pytest

from core.spreadsheets.dates import Dates
from core.spreadsheets.errors import TableError
from core.spreadsheets.weighings import open_log, read_log
from methods.quantities.units import Quantity
from tests.fuzzing.targets import SHEET, workbook_parts, workbook_with


def date_of(cell):
    return Dates([cell], {"dates": "dmy"}).read(cell)


@pytest.mark.parametrize(
    "text",
    [
        ",000000000000000018656254304030847422281",
        "1.2345678901234e-30 g",
        "1e-30 " + "g*" * 30 + "g",
    ],
)
def test_a_quantity_that_could_not_be_read_back_is_refused(text):
    with pytest.raises(ValueError, match="Written in full"):
        Quantity.parse(text)


def test_a_unit_is_kept_without_control_characters():
    assert str(Quantity.parse("0.80 in\x0b\nH2O")) == "0.80 in H2O"


@pytest.mark.parametrize(
    "cell",
    ["1٦/03/2026", "2026-03-16 14:05-14:30", "2026-03-16 08:05-08:30", "2026-03-16 08:05+05:99"],
)
def test_a_foreign_digit_is_not_dropped_nor_a_span_taken_for_an_offset(cell):
    with pytest.raises(ValueError, match="is not a"):
        date_of(cell)


@pytest.mark.parametrize(
    ("offset", "minutes"),
    [("-03:30", -210), ("+0545", 345), ("-12", -720), ("+14:00", 840), ("-00:00", 0), ("Z", 0)],
)
def test_the_offsets_that_places_have_are_read(offset, minutes):
    assert date_of(f"2026-03-16 08:05{offset}").utcoffset() == timedelta(minutes=minutes)


@pytest.mark.parametrize("day", [b"2958465.9999999", b"1e300", b"-1e300", b"NaN"])
def test_a_workbook_date_at_the_end_of_time_is_refused(day):
    data = workbook_with({SHEET: workbook_parts()[SHEET].replace(b"46097.25", day)})
    with pytest.raises(TableError):
        read_log(open_log(data, {}))


@pytest.mark.parametrize("formula", [b"", b"<f>1/0</f>"])
def test_a_spreadsheet_error_is_not_taken_for_an_empty_cell(formula):
    error = b'<c r="D2" t="e">' + formula + b"<v>#DIV/0!</v>"
    data = workbook_with(
        {SHEET: workbook_parts()[SHEET].replace(b'<c r="D2"><v>0.3712</v>', error)}
    )
    with pytest.raises(TableError, match=r"Row 2: “#DIV/0!” under “Mass \(g\)” is not a number"):
        read_log(open_log(data, {}))
