"""What must hold for any input to each parser. Hypothesis and `scripts/fuzz.py` both drive these.

A parser may refuse, with its own kind of error. If it reads a value, an oracle that shares no code
with it must be able to find that value in the input.
"""

import io
import json
import math
import re
import unicodedata
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache

import xlsxwriter

from core.spreadsheets.dates import Dates
from core.spreadsheets.errors import TableError
from core.spreadsheets.grid import tidy
from core.spreadsheets.numbers import Numbers, split_unit
from core.spreadsheets.point_columns import point_inputs
from core.spreadsheets.points import open_sheet, read_sheet
from core.spreadsheets.weighings import open_log, read_log
from labweights.balance_lines import read_line
from methods.engine import calculate
from methods.output.document import describe
from methods.published.registry import METHODS
from methods.quantities.units import Quantity
from methods.schema.errors import InputError
from methods.schema.reader import read_json
from tests.methods.support import CASE_NAMES, case

SHEET = "xl/worksheets/sheet1.xml"
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
ODD_NUMBERS = "0 -0 1 -1 1e-30 1e30 -1e30 1e-9 1e9 0.01 20.9 21 100 99.999999 -273.15 5000".split()  # noqa: SIM905
ODD_VALUES = [None, "", [], {}, [{}], [{}, {}], True, "x", "1970-01-01T00:00Z", "2200-12-31T23:59Z"]


def numerals(text):
    return "".join(each for each in text if each.isnumeric())


def quantity(text):
    try:
        read = Quantity.parse(text)
    except ValueError:
        return
    typed = " ".join(text.split()).removesuffix(read.unit_text).strip()
    assert read.number == Decimal(typed.replace(",", ".").replace("−", "-"))
    assert not re.fullmatch(r"\D?[1-9]\d{0,2},\d{3}", typed), "this may mean thousands"
    assert not read.unit_text[:1].isnumeric(), "a digit was taken as part of the unit"
    assert all(unicodedata.category(each) != "Cc" for each in str(read))
    assert math.isfinite(read.si)
    assert Quantity.parse(str(read)) == read, "what is stored must be read back"


def number_cell(text):
    digits, _ = split_unit(tidy(text))
    try:
        read = Numbers([digits], ".", {}).read(digits)
    except (ValueError, TableError):
        return
    mantissa, _, exponent = digits.lower().replace("−", "-").partition("e")
    meanings = set()
    for mark in ".,":
        whole, _, decimals = mantissa.lstrip("+-").partition(mark)
        first, *groups = re.split(r"\D", whole)
        in_threes = 0 < len(first) < 4 and first[0] != "0" and all(len(g) == 3 for g in groups)
        if (in_threes or not groups) and decimals == numerals(decimals):
            sign = "-" * mantissa.startswith("-")
            meanings.add(Decimal(f"{sign}0{numerals(whole)}.{decimals}e{exponent or 0}"))
    assert read in meanings


def date_cell(text):
    cell = tidy(text)
    try:
        read = Dates([cell], {"dates": "dmy"}).read(cell)
    except (ValueError, TableError):
        return
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell):
        days = read.toordinal() - datetime.fromisoformat("1899-12-30").toordinal()
        assert abs(days - float(cell.replace(",", "."))) < 1
        return
    if re.match("[0-9]{8}", cell):
        assert f"{read:%Y%m%d%H%M%S}".startswith(numerals(cell))
        return
    assert numerals(cell).isascii(), "a digit was passed over"
    numbers = [int(each) for each in re.findall("[0-9]+", cell)]
    if MONTHS[read.month - 1] not in cell.lower():
        numbers.remove(read.month)
    numbers.remove(read.day)
    numbers.remove(read.year if read.year in numbers else read.year - 2000)
    if not isinstance(read, datetime):
        assert not numbers
        return
    assert read.hour % 12 in [each % 12 for each in numbers]
    assert read.minute in numbers
    assert timedelta(hours=-12) <= (read.utcoffset() or timedelta()) <= timedelta(hours=14)


def balance_line(text):
    try:
        read = read_line(text)
    except ValueError:
        return
    assert not re.search(r"\?|^S D|^US|\bP?T *$", text), "not a stable weight"
    ((whole, decimals, unit),) = re.findall(r"(\d[\d\[\]]*)[.,]?([\d\[\]]*)[,;]? *([kmuµ]?g)", text)
    sign = "-" * ("-" in text)
    assert read.number == Decimal(f"{sign}{numerals(whole)}.{numerals(decimals)}")
    assert read.unit_text == unit


def accounted_for(table, read, set_aside):
    numbers = [*set(read), *(number for rows in set_aside.values() for number in rows)]
    assert sorted(numbers) == [row.number for row in table.grid.rows]


def in_row(table, number, reading):
    figures = numerals(reading.partition(" ")[0]).strip("0")
    assert any(figures in numerals(cell) for cell in table.grid.rows[number - 1].cells)


def weighing_log(data):
    with suppress(TableError):
        table = open_log(data, {"encoding": "latin-1"} if b"\xff" in data[2:] else {})
        log = read_log(table)
        accounted_for(table, (each.row for each in log.weighings), log.set_aside)
        for each in log.weighings:
            assert Quantity.parse(str(each.mass)).si > 0
            in_row(table, each.row, str(each.mass))


def point_table(data):
    with suppress(TableError):
        inputs = point_inputs(METHODS["epa-5"])
        table = open_sheet(data, inputs, {"times": "each"})
        sheet = read_sheet(table, inputs)
        accounted_for(table, sheet.points, sheet.set_aside)
        for number, point in sheet.points.items():
            for key in point.keys() - {"id"}:
                in_row(table, number, point[key])


@cache
def workbook_parts():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, dated = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        sheet.write_row(0, 0, ["Item", "Stage", "Weighed at", "Mass (g)"])
        sheet.write_row(1, 0, ["F-1", "tare", None, 0.3712])
        sheet.write(1, 2, 46097.25, dated)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook_with(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (workbook_parts() | parts).items():
            archive.writestr(name, content)
    return file.getvalue()


def worksheet(xml):
    weighing_log(workbook_with({SHEET: xml}))


def json_text(data):
    try:
        read = read_json(data)
    except InputError:
        return
    assert read == json.loads(data, parse_float=Decimal)
    assert json.dumps(read, default=str, ensure_ascii=False, allow_nan=False).encode()


def places_in(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from places_in(value)


def damaged_file(data):
    """The first byte picks a case, and each three after it change one value."""
    file = case(CASE_NAMES[int.from_bytes(data[:1]) % len(CASE_NAMES)])
    del file["runs"][2:]
    for run in file["runs"]:
        del run.get("points", [])[2:]
    for start in range(1, min(len(data) - 2, 24), 3):
        places = list(places_in(file))
        holder, key = places[int.from_bytes(data[start : start + 2]) % len(places)]
        sort, choice = divmod(data[start + 2], 32)
        number, _, unit = str(holder[key]).partition(" ")
        if sort == 0:
            holder[key] = json.loads(json.dumps(ODD_VALUES[choice % len(ODD_VALUES)]))
        elif sort == 1:
            del holder[key]
        elif re.fullmatch(r"-?[0-9]+\.?[0-9]*", number):
            odd = ODD_NUMBERS[choice % len(ODD_NUMBERS)]
            holder[key] = f"{odd if sort < 6 else Decimal(number).scaleb(choice % 9 - 4)} {unit}"
    return file


def calculation(data):
    with suppress(InputError):
        outcome = calculate(read_json(json.dumps(damaged_file(data)).encode()))
        assert json.dumps(describe(outcome, "us"), allow_nan=False)
