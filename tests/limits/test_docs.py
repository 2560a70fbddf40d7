import re
from importlib import import_module
from pathlib import Path

import pytest
from django import forms
from django.conf import settings
from django.urls import get_resolver

from fluebook.packages import PACKAGES

PAGE = (Path(__file__).parents[2] / "docs" / "programmer/limits.md").read_text("utf-8")
ROWS = re.findall(r"^\|[^|]*\|[^|]*\| ([0-9,.]+) ?(\w*) \| (`.*`) \|$", PAGE, re.MULTILINE)
STATED = {
    name: (figure, unit) for figure, unit, names in ROWS for name in re.findall("`(.*?)`", names)
}
SIZES = {"kB": 10**3, "MB": 10**6, "MiB": 2**20, "megapixels": 10**6}


def value_of(name):
    if name.isupper():
        return getattr(settings, name)
    module, _, member = name.partition(":")
    owner, _, field = member.partition(".")
    found = getattr(import_module(module), owner)
    if field:
        return found.base_fields[field].megabytes * 10**6
    return found * 10**6 if owner.endswith("_MB") else found


def test_every_row_of_the_table_is_understood():
    table = PAGE[PAGE.index("|---") :].partition("\n\n")[0]
    assert len(ROWS) == len(table.splitlines()) - 1


@pytest.mark.parametrize("name", STATED)
def test_the_stated_limit_is_the_one_in_force(name):
    figure, unit = STATED[name]
    assert float(figure.replace(",", "")) * SIZES.get(unit, 1) == value_of(name)


def test_every_upload_box_is_stated():
    def descendants(form):
        return [form, *(each for child in form.__subclasses__() for each in descendants(child))]

    assert get_resolver().url_patterns  # which imports every form
    boxes = {
        f"{form.__module__}:{form.__name__}.{name}"
        for form in descendants(forms.BaseForm)
        for name, field in getattr(form, "base_fields", {}).items()
        if isinstance(field, forms.FileField) and form.__module__.partition(".")[0] in PACKAGES
    }
    limited_by_their_readers = {
        "labweights.imports.forms:UploadForm.file",
        "reports.forms:KeyForm.archive",
    }
    assert boxes - STATED.keys() == limited_by_their_readers
