"""Every box of free text, in every method's case, holds what would run as a formula."""

import csv
import io
import re
import zipfile
from xml.etree import ElementTree

import pytest

from methods.engine import load
from methods.schema.errors import InputError
from methods.schema.inputs import Text
from methods.schema.section import declared
from runs.exports.plain import as_csv
from runs.exports.workbook.book import LiveWorkbook
from tests.methods.support import CASE_NAMES, case, changed, result_of

ONE_OF_EACH = {case(name)["method"]: name for name in CASE_NAMES}
FORMULA_TAGS = {"f", "formula", "formula1", "formula2", "definedName"}


def hostile(test_file):
    """Texts that were equal stay equal, as one may refer to another."""
    texts, changes = {}, {}
    for path, section in load(test_file)[1].walk():
        for name, spec in declared(type(section)).items():
            if isinstance(spec, Text) and name != "method" and (was := getattr(section, name)):
                new = texts.setdefault(was, f'=Q()&"{len(texts)};=Q()')
                changes[".".join(map(str, (*path, name)))] = new
    limit = {"result": "pm_rate", "value": "1 kg/h", "citation": "=Q()\n@Q()\t+Q();-Q()"}
    test_file = changed(test_file, changes)
    try:
        load(test_file | {"limits": [limit]})
    except InputError:
        return test_file
    return test_file | {"limits": [limit]}


@pytest.mark.parametrize("name", ONE_OF_EACH.values())
def test_no_text_becomes_a_formula(name):
    test_file = hostile(case(name))
    text = as_csv(result_of(test_file))
    assert "Q()" in text
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert [cell for cell in cells if re.match(r" *[=+@-].*Q\(\)", cell)] == []

    book = zipfile.ZipFile(io.BytesIO(LiveWorkbook(test_file, "metric").content))
    assert b"=Q()" in book.read("xl/sharedStrings.xml")
    formulas = [
        element.text or ""
        for part in book.namelist()
        if part.endswith(".xml")
        for element in ElementTree.fromstring(book.read(part)).iter()
        if element.tag.rpartition("}")[2] in FORMULA_TAGS
    ]
    assert formulas
    assert [each for each in formulas if "Q()" in re.sub(r'"[^"]*"', "", each)] == []
