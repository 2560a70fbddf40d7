"""What every file format is reduced to: numbered rows of text."""

from dataclasses import dataclass
from typing import NamedTuple


class StoredNumber(str):
    """A workbook's number. Its mark is always a point, and its trailing zeros are lost."""

    __slots__ = ()


class Row(NamedTuple):
    number: int
    cells: tuple[str, ...]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    sheet: str = ""
    delimiter: str = ""
    guessed_encoding: str = ""


_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a"))
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_PLAIN = {**_INVISIBLE, **_FULL_WIDTH}


def tidy(text: str) -> str:
    """Without odd spaces, or the marks that make a spreadsheet keep a cell as text."""
    plain = text.replace("\x1a", "") if text.isascii() else text.translate(_PLAIN)
    text = " ".join(plain.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.removeprefix("'")
