"""Which characters the installed fonts can draw, and how wide the report's own font draws them."""

import re
import subprocess
import unicodedata
from functools import cache, lru_cache
from typing import Any, TypeVar

from PIL import ImageFont

_UNITS_PER_EM = 2048
_UNUSUAL = re.compile(r"[^\n -~]")
# Soft hyphen, joiners and direction marks: invisible, and needed by some languages.
_SHAPING = "\u00ad\u200c\u200d\u200e\u200f"
_LEFT_TO_RIGHT = ("L", "EN", "ES", "ET", "CS", "WS", "ON")
# Latin, Greek, Cyrillic and symbols. Letters of other scripts may change shape within a word.
_UNSHAPED = (range(0x20, 0x530), range(0x1D00, 0x2C00))


def _fontconfig(pattern: str, field: str) -> list[str]:
    command = ["fc-list", "--format", f"%{{{field}}}\n", pattern]
    try:
        listed = subprocess.run(command, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return []
    return listed.stdout.splitlines()


def _code_points(charsets: list[str]) -> frozenset[int]:
    spans = (span.split("-") for charset in charsets for span in charset.split())
    return frozenset(n for span in spans for n in range(int(span[0], 16), int(span[-1], 16) + 1))


class _Face(dict[str, float]):
    """Each character's width in ems."""

    def __init__(self, path: str, charset: str) -> None:
        self.code_points = _code_points([charset])
        self._font = ImageFont.truetype(path, _UNITS_PER_EM, layout_engine=ImageFont.Layout.BASIC)

    def __missing__(self, character: str) -> float:
        self[character] = self._font.getlength(character) / _UNITS_PER_EM
        return self[character]


@cache
def _face(bold: bool) -> _Face | None:
    pattern = f"DejaVu Sans:weight={200 if bold else 80}:slant=0:width=100"
    found = _fontconfig(pattern, "file}\t%{charset")
    return _Face(*found[0].split("\t")) if found else None


@cache
def _installed() -> frozenset[int]:
    return _code_points(_fontconfig(":", "charset"))


@cache
def _is_measurable(character: str) -> bool:
    faces = (_face(False), _face(True))
    return (
        all(face is not None and ord(character) in face.code_points for face in faces)
        and any(ord(character) in block for block in _UNSHAPED)
        and unicodedata.bidirectional(character) in _LEFT_TO_RIGHT
    )


def is_measurable(text: str) -> bool:
    """Whether the text is drawn left to right, as wide as the sum of its characters."""
    return all(map(_is_measurable, set(text) - {"\n"}))


@lru_cache(maxsize=20_000)
def width(text: str, bold: bool = False) -> float:
    """The width in ems. It is an estimate, unless the text `is_measurable`."""
    face = _face(bold)
    return 0.7 * len(text) if face is None else sum(map(face.__getitem__, text))


def shortened(text: str, ems: float) -> str:
    """The text on one line, with an ellipsis if it had to be cut."""
    text = " ".join(text.split())[:400]
    if width(text) <= ems:
        return text
    while text and width(f"{text}…") > ems:
        text = text[:-1]
    return f"{text}…"


@cache
def _can_draw(character: str) -> bool:
    if character in _SHAPING:
        return True
    if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Co", "Zl", "Zp"):
        return False
    if _is_measurable(character):
        return True
    if _installed():
        return ord(character) in _installed()
    return any(ord(character) in block for block in _UNSHAPED)


_Data = TypeVar("_Data")


class Speller:
    """Replaces a character with its code, like [U+202E], if it is unprintable or reorders text."""

    def __init__(self) -> None:
        self.spelled_any = False

    def __call__(self, data: _Data) -> _Data:
        """A copy of any JSON data, with each text in it spelled."""
        spelled: _Data = self._copy(data)
        return spelled

    def _copy(self, data: Any) -> Any:
        if isinstance(data, str):
            if data.isascii() and data.isprintable():
                return data
            lines = re.sub(r"\r\n?", "\n", data).replace("\t", " ")
            return _UNUSUAL.sub(self._spell, unicodedata.normalize("NFC", lines))
        if isinstance(data, dict):
            return {key: self._copy(each) for key, each in data.items()}
        if isinstance(data, list | tuple):
            return [self._copy(each) for each in data]
        return data

    def _spell(self, match: re.Match[str]) -> str:
        if _can_draw(match[0]):
            return match[0]
        self.spelled_any = True
        return f"[U+{ord(match[0]):04X}]"
