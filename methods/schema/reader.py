"""From untrusted JSON to plain data, within bounds. All JSON that comes in is read here."""

import json
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from methods.quantities.numbers import LONGEST_NUMBER
from methods.schema.errors import InputError, Path, Problem, excerpt

MEGABYTE = 1_000_000

MOST_BYTES = 10 * MEGABYTE
MOST_VALUES = 1_000_000
DEEPEST = 32
LARGEST_EXPONENT = 300

# The closing quote is optional so that an unclosed string is scanned only once.
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


@dataclass(frozen=True)
class _Unfit:
    """A placeholder for a refused value, until its path is known and can be reported."""

    reason: str


def read_json(
    content: bytes, what: str = "file", *, most_bytes: int = MOST_BYTES, exact: bool = True
) -> Any:
    """UTF-8, UTF-16 or UTF-32. Whatever is refused raises `InputError`, which calls it `what`.

    A number with a point or an exponent is a `Decimal` that keeps its digits, or a float if
    `exact` is false. Whatever is returned can be stored in any database.
    """
    if len(content) > most_bytes:
        raise _refusal(f"The {what} is over the limit of {most_bytes / MEGABYTE:g} MB.")
    text = _decoded(content, what)
    if not text.strip():
        raise _refusal(f"The {what} is empty.")
    marks = _STRING.sub("", text)
    if sum(map(marks.count, ",[{")) > MOST_VALUES:
        raise _refusal(f"The {what} holds more than {MOST_VALUES:,} values.")
    too_deep = f"The {what} is nested too deeply: the limit is {DEEPEST} levels."
    try:
        data = json.loads(
            text,
            parse_int=_integer,
            parse_float=_decimal if exact else _float,
            parse_constant=lambda word: _Unfit(f"“{word}” is not a number."),
            object_pairs_hook=_object,
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _refusal(f"The {what} is not valid JSON at {where}: {error.msg}.") from None
    except RecursionError:
        raise _refusal(too_deep) from None
    _inspect(data, (), too_deep)
    return data


def _decoded(content: bytes, what: str) -> str:
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise _refusal(f"Line {line} is not UTF-8 text. Save the {what} as UTF-8.") from None


_TOO_LONG = _Unfit(f"A number can be at most {LONGEST_NUMBER} characters long.")
_OUT_OF_RANGE = _Unfit(f"A number's exponent can be at most {LARGEST_EXPONENT}, either way.")


def _integer(text: str) -> int | _Unfit:
    return _TOO_LONG if len(text) > LONGEST_NUMBER else int(text)


def _decimal(text: str) -> Decimal | _Unfit:
    if len(text) > LONGEST_NUMBER:
        return _TOO_LONG
    try:
        number = Decimal(text)
    except ArithmeticError:
        return _OUT_OF_RANGE
    return _OUT_OF_RANGE if abs(number.adjusted()) > LARGEST_EXPONENT else number


def _float(text: str) -> float | _Unfit:
    if len(text) > LONGEST_NUMBER:
        return _TOO_LONG
    return number if math.isfinite(number := float(text)) else _OUT_OF_RANGE


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | _Unfit:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if _UNSTORABLE.search(key):
            return _Unfit("A key holds a control character.")
        if key in found:
            return _Unfit(f"The key “{excerpt(key)}” is given twice in one object.")
        found[key] = value
    return found


def _inspect(value: object, path: Path, too_deep: str) -> None:
    if isinstance(value, str):
        if _UNSTORABLE.search(value):
            raise _refusal("This holds a control character.", path)
    elif isinstance(value, dict | list):
        if len(path) >= DEEPEST:
            raise _refusal(too_deep)
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            _inspect(item, (*path, key), too_deep)
    elif isinstance(value, _Unfit):
        raise _refusal(value.reason, path)


def _refusal(message: str, path: Path = ()) -> InputError:
    return InputError([Problem(path, message)])
