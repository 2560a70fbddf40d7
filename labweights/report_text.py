"""Finds net masses in text copied from a lab's report or spreadsheet.

A line is read only if it names one sample and leaves no doubt about which figure is the net mass.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

LONGEST_TEXT = 50_000
_LONGEST_LINE = 500

# Not Unicode's own folding, which would turn a footnote's ¹ into a digit of the mass.
_PLAIN = str.maketrans("−\xa0（）＜", "- ()<", '"')
_MASS_UNITS = {"g": "g", "mg": "mg", "ug": "ug", "µg": "ug", "μg": "ug"}
_FIGURE = re.compile(
    r"(?<![^\s;|(=])(<\s*)?([-+]?(?:[0-9]+(?:[.,][0-9]+)*|\.[0-9]+))"
    r"\s*(mg|[uµμ]g|g|ml)?(?![^\s;|)])",
    re.IGNORECASE,
)
_NET = re.compile(r"\b(?:net|gain|catch|residue)\b", re.IGNORECASE)
_NET_UNIT = re.compile(
    _NET.pattern + r"(?: +(?:mass|weight|wt\.?|gain|catch))?[ ,(\[]+(mg|[uµμ]g|g)\b", re.IGNORECASE
)
_RUN = re.compile(r"\b(?:run\b *#? *|r-?(?=[0-9]))([^\s,;:]+)", re.IGNORECASE)
_NOT_DETECTED = re.compile(r"\b(?:nd|bdl|u|not detected)\b", re.IGNORECASE)
_OTHER_WORDS = {"whole": "total", "catch": "total", "wash": "rinse", "blk": "blank"}
_TELLING = {"blank", "total"}
_MATERIALS = {
    "filter",
    "acetone",
    "water",
    "hexane",
    "impinger",
    "organic",
    "inorganic",
    "cpm",
    "condensable",
    "back",
    "field",
    "trip",
}
_GROSS = re.compile(r"\b(?:tare|gross|final|initial)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Sought:
    """`codes` are its label and its filter's ID. A blank has no `runs`."""

    name: str
    codes: Sequence[str]
    runs: Sequence[str] | None
    contents: str


@dataclass(frozen=True)
class _Heading:
    unit: str = ""
    net: int | None = None
    volume: int | None = None


class _Unread(Exception):
    pass


def read_report(text: str, sought: Sequence[Sought]) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Returns each sample's `net` and `volume` by its name, and a remark on each line left out."""
    found: dict[str, dict[str, str]] = {}
    unread, heading, disputed = [], _Heading(), set()
    for line in text.translate(_PLAIN).splitlines():
        try:
            if len(line) > _LONGEST_LINE:
                raise _Unread("It is too long to be one sample's.")
            if not _FIGURE.search(line) and not _named_by_code(line, sought):
                heading = _heading_in(line) or heading
                continue
            sample, rest = _sample_in(line, sought)
            values = _values_in(line, rest, heading)
            if found.setdefault(sample.name, values) != values:
                disputed.add(sample.name)
                raise _Unread("An earlier line gives this sample another mass, so neither is used.")
        except _Unread as why:
            unread.append(f"“{' '.join(line.split())[:80]}” {why}")
    return {name: each for name, each in found.items() if name not in disputed}, unread


def _heading_in(line: str) -> _Heading | None:
    if not _NET.search(line):
        return None
    cells, unit = line.split("\t"), _NET_UNIT.search(line)

    def only(pattern: re.Pattern[str]) -> int | None:
        columns = [index for index, cell in enumerate(cells) if pattern.search(cell)]
        return columns[0] if cells[1:] and len(columns) == 1 else None

    volume = only(re.compile(r"\bvol.*\bml\b", re.IGNORECASE))
    return _Heading(_MASS_UNITS[unit[1].lower()] if unit else "", only(_NET), volume)


def _as_a_word(code: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?<![\w./#<-]){re.escape(code.strip())}(?![\w/#-]|[.,][0-9])", re.IGNORECASE
    )


def _named_by_code(line: str, sought: Sequence[Sought]) -> list[Sought]:
    """A code of digits alone could be a mass, so it counts only as the line's first word."""

    def names(code: str) -> bool:
        if code.strip().lower() not in line.lower():
            return False
        pattern = _as_a_word(code)
        return bool(
            pattern.match(line.strip()) if _FIGURE.fullmatch(code) else pattern.search(line)
        )

    return [each for each in sought if any(map(names, each.codes))]


def _words(text: str) -> set[str]:
    words = re.findall(r"[a-z][a-z0-9.]*[a-z0-9]", text.lower())
    return {_OTHER_WORDS.get(word, word) for word in words} - {"and", "to", "no"}


def _sample_in(line: str, sought: Sequence[Sought]) -> tuple[Sought, str]:
    """With what is left of the line when its name is taken out."""
    rest, run = line, _RUN.search(line)
    named = _named_by_code(line, sought)
    for code in (code for each in named for code in each.codes):
        rest = _as_a_word(code).sub(" ", rest, count=1)
    if not named:
        words = _words(line)
        scores = [
            (len(words & own), each)
            for each in sought
            if words & _TELLING == (own := _words(each.contents)) & _TELLING
            and (each.runs is None or (run and run[1].lower() in map(str.lower, each.runs)))
        ]
        best = max((score for score, _ in scores), default=0)
        named = [each for score, each in scores if best and score == best]
        # A water blank must not be taken for the only blank that the method has.
        named = [each for each in named if words & _MATERIALS <= _words(each.contents)]
    if len(named) != 1:
        raise _Unread("It could be of several samples." if named else "It names no sample here.")
    return named[0], _RUN.sub(" ", rest)


def _values_in(line: str, rest: str, heading: _Heading) -> dict[str, str]:
    cells, values = line.split("\t"), {}
    if heading.net is not None and heading.net < len(cells):
        rest = cells[heading.net]
        if heading.volume is not None and cells[heading.volume :][:1] not in ([], [""]):
            values["volume"] = cells[heading.volume].strip()
    figures = [
        (("<" if below else "") + number, unit.lower())
        for below, number, unit in _FIGURE.findall(rest)
    ]
    volumes = [number for number, unit in figures if unit == "ml"]
    masses = [(number, _MASS_UNITS.get(unit, "")) for number, unit in figures if unit != "ml"]
    if len(volumes) == 1:
        values["volume"] = f"{volumes[0]} mL"
    if not masses:
        raise _Unread("It has no mass. Give a non-detect as its limit, such as <0.1.")
    if len(masses) == 1 and _GROSS.search(rest) and not _NET.search(rest):
        raise _Unread("It seems to be a gross weight, and not a net mass.")
    number, unit = masses[0] if len(masses) == 1 else _net_among(masses, heading)
    if _NOT_DETECTED.search(rest) and not number.startswith("<"):
        raise _Unread("It seems to be a non-detect. Type its limit, such as <0.1.")
    return values | {"net": f"{number} {unit or heading.unit}".strip()}


def _net_among(masses: list[tuple[str, str]], heading: _Heading) -> tuple[str, str]:
    """Of a tare, a final and a net mass: the last, if it is the difference between the others."""
    if len(masses) == 3 and all(re.fullmatch(r"-?[0-9]*\.?[0-9]+", each) for each, _ in masses):
        first, second, net = (Decimal(number) for number, _ in masses)
        number, unit = masses[-1]
        gain, unit = abs(first - second), unit or heading.unit
        if gain and abs(net) == gain * 1000 and unit in ("", "mg"):
            return number, "mg"
        if abs(net) == gain and unit:
            return number, unit
    raise _Unread("It has several figures, and does not say which is the net mass.")
