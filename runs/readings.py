"""Telling a sheet on which something was measured from one that is only set up."""

import re
from collections.abc import Iterable

from methods.schema.inputs import Group, Table
from methods.schema.section import Section, declared, nested

# A plan or the register fills these in, though one run does not always hand them to the next.
_SET_UP = {"equipment", "calibration", "nozzle_diameter"}


def any_reading(sheet: type[Section], paths: Iterable[str]) -> bool:
    """`paths` are as the history has them, such as `points[3].dp`."""
    return any(_is_reading(sheet, path) for path in {re.sub(r"\[[0-9]+\]", "", p) for p in paths})


def _is_reading(section: type[Section], path: str) -> bool:
    name, _, rest = path.partition(".")
    spec = declared(section).get(name)
    if name in _SET_UP:
        return False
    if rest and isinstance(spec, Group | Table):
        return _is_reading(nested(section, name), rest)
    return spec is None or not spec.carried
