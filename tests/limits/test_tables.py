import io
import struct
import zipfile
import zlib

import pytest
from django.forms import ValidationError

from core.spreadsheets.errors import TableError
from core.spreadsheets.point_columns import point_inputs
from core.spreadsheets.points import open_sheet, read_sheet
from core.spreadsheets.weighings import open_log, read_log
from labweights.forms.bench import MassField
from methods.published.registry import METHODS
from runs.attachments import process_data
from tests.fuzzing.targets import SHEET, workbook_parts, workbook_with
from tests.limits.capped import capped, refusal

STRINGS = "xl/sharedStrings.xml"
HEADER = b"Item,Stage,Weighed at,Mass (g)\n"
ONE = b"<c><v>1</v></c>"


def masses(data):
    return [str(each.mass) for each in read_log(open_log(data, {})).weighings]


def points(data):
    inputs = point_inputs(METHODS["epa-5"])
    return len(read_sheet(open_sheet(data, inputs, {}), inputs).points)


def sheet_ending(rows):
    return workbook_parts()[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")


def with_rows(rows):
    return workbook_with({SHEET: sheet_ending(rows)})


def one_string_everywhere(length, times):
    """The sample has six shared strings, so this is number 6."""
    string = b"<si><t>" + b"x" * length + b"</t></si></sst>"
    rows = b'<row><c t="s"><v>6</v></c></row>' * times
    strings = workbook_parts()[STRINGS].replace(b"</sst>", string)
    return workbook_with({STRINGS: strings, SHEET: sheet_ending(rows)})


def lying_about_its_size(checksum_fits):
    """The directory describes the sample's own sheet. The packed data goes on, to a far cell."""
    head = workbook_parts()[SHEET].partition(b"</sheetData>")[0]
    rest = b" " * 70_000_000 + b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    data = bytearray(workbook_with({SHEET: head + rest + b"</sheetData></worksheet>"}))
    entry = data.rindex(SHEET.encode()) - 46
    struct.pack_into("<I", data, entry + 24, len(head))
    if checksum_fits:
        struct.pack_into("<I", data, entry + 16, zlib.crc32(head))
    return bytes(data)


def many_sheets(count):
    sheets = b"".join(b'<sheet name="%d" sheetId="1" r:id="rId1"/>' % n for n in range(count))
    return workbook_parts()["xl/workbook.xml"].replace(b"</sheets>", sheets + b"</sheets>")


def another_format_inside():
    """An OpenDocument sheet states a huge table in a few bytes."""
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="a">'
        '<table:table-row table:number-rows-repeated="90000">'
        '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" '
        'office:value="1"/></table:table-row></table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", content)
        archive.writestr("xl/workbook.xml", "<workbook>")
    return file.getvalue()


CELLS = "100,000 rows, 200 columns and 1,500,000 cells"
BEYOND = {
    "bytes": (lambda: HEADER + b" " * 20_000_000, "over 20 MB"),
    "rows": (lambda: HEADER + b"1\n" * 100_000, CELLS),
    "columns": (lambda: b"," * 200, CELLS),
    "one row of all the bytes": (lambda: b"," * 20_000_000, CELLS),
    "cells": (lambda: (b"," * 199 + b"\n") * 7501, CELLS),
    "a long cell": (lambda: HEADER + b"x" * 32_768, "32,767 characters"),
    "one cell of all the bytes": (lambda: b"x" * 20_000_000, "32,767 characters"),
    "headings that split many ways": (
        lambda: b"\n".join([b",".join([b"a " * 100] * 200)] * 100),
        "no column is known",
    ),
    "unpacked": (lambda: with_rows(b" " * 60_000_000), "over 60 MB"),
    "a false size": (lambda: lying_about_its_size(False), "damaged"),
    "a false size and checksum": (lambda: lying_about_its_size(True), "damaged"),
    "a far cell": (lambda: with_rows(b'<row><c r="XFD1048576"><v>1</v></c></row>'), CELLS),
    "a far cell, spaced": (lambda: with_rows(b'<row><c r = "XFD999999"><v>1</v></c></row>'), CELLS),
    "a far cell, after a bracket": (
        lambda: with_rows(b'<row><c x=">" r="XFD999999"><v>1</v></c></row>'),
        CELLS,
    ),
    "a far cell with no address": (
        lambda: with_rows(b'<row r="1000000">' + ONE * 199 + b"</row>"),
        CELLS,
    ),
    "an address given again and again": (
        lambda: with_rows(b"<row><c " + b'r="A3" ' * 200_000 + b"/></row>"),
        "damaged",
    ),
    "a long shared string": (lambda: one_string_everywhere(1_000_000, 5000), "32,767 characters"),
    "a shared string used everywhere": (
        lambda: one_string_everywhere(32_767, 90_000),
        "20,000,000 characters",
    ),
    "shared strings": (
        lambda: workbook_with({STRINGS: b"<sst>" + b"<si/>" * 11_000_000 + b"</sst>"}),
        "1,500,000 cells",
    ),
    "a false count of shared strings": (
        lambda: workbook_with(
            {STRINGS: workbook_parts()[STRINGS].replace(b'eCount="6"', b'eCount="4000000000"')}
        ),
        "1,500,000 cells",
    ),
    "nested XML": (lambda: with_rows(b"<a>" * 19_000_000), "50 levels"),
    "XML entities": (
        lambda: workbook_with({STRINGS: b'<!DOCTYPE sst [<!ENTITY a "b">]><sst/>'}),
        "damaged",
    ),
    "sheets": (lambda: workbook_with({"xl/workbook.xml": many_sheets(200)}), "200 sheets"),
    "one sheet listed many times": (
        lambda: workbook_with(
            {
                "xl/workbook.xml": many_sheets(199),
                SHEET: sheet_ending(b'<row r="5000"><c r="GR5000"><v>1</v></c></row>'),
            }
        ),
        CELLS,
    ),
    "parts": (lambda: workbook_with({f"xl/{n}.xml": b"<a/>" for n in range(5000)}), "5,000 parts"),
    "another format inside": (another_format_inside, "damaged"),
}


@pytest.mark.parametrize("name", BEYOND)
def test_a_table_beyond_a_limit_is_refused(name):
    make, cause = BEYOND[name]
    assert cause in refusal(TableError, masses, make(), seconds=15)


def test_the_sample_workbook_is_sound():
    assert capped(masses, with_rows(b"")) == ["0.3712 g"]


def test_formatted_empty_cells_far_away_do_not_count():
    far = b'<row r="1048576"><c r="XFD1048576" s="1"/></row>'
    assert capped(masses, with_rows(far)) == ["0.3712 g"]


def test_the_largest_csv_is_read():
    rows = (b"F-%d,tare,2026-03-16 08:05,0.3712" % n + b"," * 11 for n in range(99_999))
    data = HEADER.strip() + b"," * 11 + b"\n" + b"\n".join(row + b"x" * 150 for row in rows)
    assert 18_000_000 < len(data) <= 20_000_000
    assert capped(masses, data, seconds=90) == ["0.3712 g"] * 99_999


def test_the_largest_workbook_is_opened():
    data = with_rows((b"<row>" + b"<c><v>1</v></c>" + b"<c/>" * 13 + ONE + b"</row>") * 99_998)
    assert capped(lambda: len(open_log(data, {}).rows), megabytes=600, seconds=90) == 99_999


def test_points():
    def sheet(count):
        return b"Point,Delta P (in H2O)\n" + b"".join(b"A%d,0.8\n" % n for n in range(count))

    assert capped(points, sheet(1000)) == 1000
    for count in (1001, 99_999):
        assert "at most 1,000 points" in refusal(TableError, points, sheet(count))


def test_process_data():
    def table(rows, columns, length=200):
        return (b",".join([b"x" * length] * columns) + b"\n") * (rows + 1)

    assert capped(lambda: len(process_data.from_file(table(1000, 12)))) == 1001
    for data in (table(1001, 12), table(1000, 13)):
        assert "1,000 rows and 12 columns" in refusal(TableError, process_data.from_file, data)
    assert "over 200 characters" in refusal(TableError, process_data.from_file, table(1, 2, 201))


def test_a_balance_line():

    line = "?" + " " * 2_000_000 + "x"
    assert "at most 80 characters" in refusal(ValidationError, MassField().clean, line)
