"""The columns that a reader looks for, and how headings and units are matched to them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\W*")
_SEPARATOR = re.compile(r"[\s_,/]+")
_MOST_WORDS_IN_A_UNIT = 5
_UNIT_SPELLINGS = {
    spelling: usual
    for usual, spellings in {
        "g": "gram grams gramme grammes gm",
        "mg": "milligram milligrams",
        "μg": "ug mcg microgram micrograms",
        "c": "celsius ℃",
        "f": "fahrenheit ℉",
        "%": "percent pct %rh rh%",
    }.items()
    for spelling in spellings.split()
}
_UNIT_SIGNS = str.maketrans("²³₂", "232", " .°º^_")


def squashed(text: str) -> str:
    """Letters and digits alone, so that `Filter_ID` and ` filter id:` are one name."""
    return "".join(filter(str.isalnum, text.casefold()))


@lru_cache(maxsize=256)
def _squashed_unit(text: str) -> str:
    plain = re.sub(r"^deg(rees?)?", "", text.casefold().translate(_UNIT_SIGNS))
    return _UNIT_SPELLINGS.get(plain, plain)


@dataclass(frozen=True)
class Column:
    """`names` are the headings it goes by. One in `best_names` wins over the others."""

    key: str
    label: str
    names: tuple[str, ...]
    best_names: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    dated: bool = False
    # Several columns may hold this, and their texts are joined.
    repeatable: bool = False

    def unit_for(self, text: str) -> str:
        """Letter case is ignored, so list no two units that differ only by it."""
        wanted = _squashed_unit(text)
        return next((unit for unit in self.units if _squashed_unit(unit) == wanted), "")


@dataclass(frozen=True)
class Heading:
    """One heading of the file. `unit` is as written there, and may not suit the column."""

    position: int
    text: str
    column: Column | None = None
    unit: str = ""
    best: bool = False

    def __str__(self) -> str:
        return f"“{self.text}”" if self.text else f"column {self.position + 1}"


class Vocabulary:
    def __init__(self, columns: Iterable[Column]) -> None:
        self.columns = {column.key: column for column in columns}
        self._by_name = {
            squashed(name): (column, name in column.best_names)
            for column in self.columns.values()
            for name in (column.key, *column.names, *column.best_names)
        }

    def recognise(self, position: int, text: str) -> Heading:
        for name, unit, bracketed in _readings(text):
            column, best = self._by_name.get(squashed(name), (None, False))
            # What follows an ID or a date in brackets is a hint; after a number, it is a unit.
            if column and (not unit or bracketed or column.unit_for(unit)):
                return Heading(position, text, column, unit, best)
        return Heading(position, text)

    def assign(self, position: int, text: str, key: str) -> Heading:
        column, recognised = self.columns[key], self.recognise(position, text)
        units = (unit for _, unit, _ in _readings(text) if column.unit_for(unit))
        return Heading(position, text, column, recognised.unit or next(units, ""), best=True)


def _readings(text: str) -> list[tuple[str, str, bool]]:
    """Ways to split a heading into a name and a unit, and whether that was in brackets."""
    text = text[:200]
    readings = [(text, "", False)]
    if bracketed := _BRACKETED.fullmatch(text):
        readings.append((bracketed[1], bracketed[2].strip(), True))
    for gap in list(_SEPARATOR.finditer(text))[-_MOST_WORDS_IN_A_UNIT:]:
        name, unit = text[: gap.start()], text[gap.end() :]
        readings += [(name, unit, False), (name, unit.removeprefix("in "), False)]
    return readings
