"""Reading numbers as people type them, and the one place where they are rounded."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

Number = Fraction | float

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
LONGEST_NUMBER = 40
LARGEST_EXPONENT = 30
_WIDE = Context(prec=400, rounding=ROUND_HALF_EVEN)


def parse_number(text: str) -> Decimal:
    """Read a finite number. A decimal comma is accepted where it cannot mark thousands."""
    typed = text.strip()
    if len(typed) > LONGEST_NUMBER:
        raise ValueError(f"A number can be at most {LONGEST_NUMBER} characters long.")
    digits = typed.replace("\N{MINUS SIGN}", "-")
    if _COULD_BE_THOUSANDS.fullmatch(digits):
        raise ValueError(
            f"“{typed}” could mean {digits.replace(',', '')} or {digits.replace(',', '.')}. "
            "Type one of those."
        )
    if digits.count(",") == 1 and "." not in digits:
        digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        hint = " Leave out thousands separators." if "," in digits else ""
        raise ValueError(f"“{typed}” is not a number.{hint}")
    number = Decimal(digits)
    if abs(number.adjusted()) > LARGEST_EXPONENT:
        raise ValueError(f"“{typed}” is too large or too small to be a reading.")
    # A reading is stored without its exponent, and must be read back.
    if len(f"{number:f}") > LONGEST_NUMBER:
        raise ValueError(f"Written in full, “{typed}” is over {LONGEST_NUMBER} characters long.")
    return number


def _decimal(value: Number) -> Decimal:
    if isinstance(value, Fraction):
        return _WIDE.divide(Decimal(value.numerator), Decimal(value.denominator))
    return Decimal(repr(value))


def to_figures(value: Number, figures: int) -> Fraction:
    """Half to even. Unlike `rounded`, it rounds digits before the point too."""
    return Fraction(Context(prec=figures, rounding=ROUND_HALF_EVEN).plus(_decimal(value)))


def rounded(value: Number, figures: int = 4, decimals: int | None = None) -> str:
    """Round half to even on the decimal value. Digits before the point are always kept."""
    exact = _decimal(value)
    if decimals is None:
        decimals = max(0, figures - 1 - exact.adjusted()) if exact else 0
    result = exact.quantize(Decimal(1).scaleb(-decimals), context=_WIDE)
    return f"{result if result else abs(result):f}"


def trimmed(value: Number, figures: int) -> str:
    text = rounded(value, figures)
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded_apart(
    value: Number, limits: Iterable[Number], figures: int = 4, decimals: int | None = None
) -> str:
    """Round, keeping digits until the figure shown is on the value's own side of each limit."""
    limits = tuple(limits)
    for extra in range(12):
        text = rounded(value, figures + extra, None if decimals is None else decimals + extra)
        shown = Fraction(text)
        if all(value == limit or (shown - limit) * (value - limit) > 0 for limit in limits):
            break
    return text
