"""Four makers' balance protocols. A mass needs a whole line, a unit and stability."""

import re

from methods.quantities.units import Quantity

LONGEST_LINE = 80

_NUMBER = r"(?P<number>[0-9]+(?:[.,][0-9]+)?)"
_UNIT = r"(?P<unit>kg|g|mg|ug|µg)"
_STABLE = [
    re.compile(pattern)
    for pattern in (
        rf"S S +(?P<sign>-?){_NUMBER} +{_UNIT} *",  # Mettler MT-SICS
        # Sartorius SBI: the sign stands apart, and brackets mark a digit that is not verified.
        rf"(?:[NG][#0-9]? *)?(?P<sign>[-+]) *{_NUMBER}(?:\[(?P<unverified>[0-9])\])? *{_UNIT} *",
        rf"ST[,;](?P<sign>[-+]){_NUMBER}[,;]? *{_UNIT} *",  # A&D
        rf" +(?P<sign>-?){_NUMBER} +{_UNIT}(?: +(?:N|NET|G))? *",  # Ohaus
    )
]
_REFUSED = [
    (re.compile(pattern), cause)
    for pattern, cause in (
        (r"S D .*|US[,;].*|.*\? *(?:N|NET|G)? *", "is not stable yet"),
        (r"(?:[NG][#0-9]? *)?[-+] *[0-9.,\[\]]+ *", "is not stable yet: it sent no unit"),
        (r"S I *", "is busy"),
        (r"S \+ *|OL[,;]\+.*|(?:Stat)? *(?:H|High) *", "is overloaded"),
        (r"S - *|OL[,;]-.*|(?:Stat)? *(?:L|Low) *", "is underloaded"),
        (r"E[STL] *|EC[,;].*|.*\bErr.*", "reported an error"),
        (r"T[#0-9]? +[-+].*|(?:TR|PT)[,;].*|.* (?:T|PT) *", "sent a tare value, not a weight"),
    )
]
# People type a bare number, or one with a unit, with at most a stray space before it.
_TYPED = re.compile(r" ?-?[0-9.,][^?]*")


def is_typed(text: str) -> bool:
    return _TYPED.fullmatch(text.rstrip()) is not None and not re.search(
        r" (T|PT|N|NET|G) *$", text
    )


def read_line(line: str) -> Quantity:
    """Raises ValueError, with the cause, for anything but a stable mass."""
    line = line.rstrip("\r\n")
    for pattern in _STABLE:
        if match := pattern.fullmatch(line):
            number = match["number"].replace(",", ".") + (match.groupdict().get("unverified") or "")
            return Quantity.parse(f"{match['sign'].lstrip('+')}{number} {match['unit']}")
    for pattern, cause in _REFUSED:
        if pattern.fullmatch(line):
            raise ValueError(f"The balance {cause} (“{line.strip()}”).")
    raise ValueError(f"“{line.strip()}” is not a mass, nor a stable reading with a unit.")
