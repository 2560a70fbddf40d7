"""Numbers with either decimal mark, and with or without thousands separators."""

import re
from collections.abc import Iterable
from decimal import Decimal

from core.spreadsheets.errors import Answers, Question
from core.spreadsheets.grid import StoredNumber
from methods.quantities.numbers import parse_number

MARKS = {"point": ".", "comma": ","}

_WITH_UNIT = re.compile(r"([-+−]? ?[0-9.,][0-9.,'’ ]*+(?:[eE][-+]?[0-9]+)?)(.*)")
_EITHER_WAY = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(
    r"[-+−]?[1-9][0-9]{0,2}(?P<gap>[.,'’ ])[0-9]{3}(?:(?P=gap)[0-9]{3})*"
    r"(?:(?!(?P=gap))[.,][0-9]*)?"
)


def split_unit(cell: str) -> tuple[str, str]:
    """Splits a cell into its number and its unit. The number is empty if the cell has none."""
    match = _WITH_UNIT.fullmatch(cell)
    if match is None:
        return "", cell
    return re.sub(r"^([-+−]) ", r"\1", match[1].strip()), match[2].strip()


class Numbers:
    """1,234 is taken as a decimal only if the file's other numbers show a decimal comma."""

    def __init__(self, cells: Iterable[str], usual_mark: str, answers: Answers) -> None:
        self._answers = answers
        marks = set(
            map(_mark_shown, {cell for cell in cells if not isinstance(cell, StoredNumber)})
        )
        self._marks = marks - {""} or {usual_mark}

    def read(self, digits: str) -> Decimal:
        if either := _EITHER_WAY.fullmatch(digits):
            mark = either[1]
            is_decimal = self._is_decimal(mark, digits)
            return parse_number(digits.replace(mark, "." if is_decimal else ""))
        if grouped := _GROUPED.fullmatch(digits):
            digits = digits.replace(grouped["gap"], "")
        return parse_number(digits.replace(",", ".") if digits.count(",") == 1 else digits)

    def _is_decimal(self, mark: str, digits: str) -> bool:
        if self._marks == {mark} and "decimal" not in self._answers:
            return True
        question = Question(
            "decimal",
            f"“{digits}” could mean {digits.replace(mark, '.')} or {digits.replace(mark, '')}. "
            "Which is the decimal mark?",
            {"point": "Point, as in 0.5", "comma": "Comma, as in 0,5"},
        )
        return MARKS[question.answer_in(self._answers)] == mark


def _mark_shown(cell: str) -> str:
    digits, _ = split_unit(cell)
    marks = re.findall("[.,]", digits)
    if not marks or marks.count(marks[-1]) > 1 or _EITHER_WAY.fullmatch(digits):
        return ""
    return str(marks[-1])
