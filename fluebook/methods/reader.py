"""From the bytes of a test file to plain data."""

import json
from decimal import Decimal
from typing import Any

from fluebook.methods.errors import InputError, Problem


def read_json(content: bytes) -> Any:
    """UTF-8, UTF-16 or UTF-32, with numbers kept exact. NaN is left for its field to refuse."""
    if not content.strip():
        raise _refusal("The file is empty.")
    try:
        return json.loads(content, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise _refusal(f"Line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _refusal(f"The file is not valid JSON at {where}: {error.msg}.") from None
    except RecursionError:
        raise _refusal("The file is nested too deeply to be a test file.") from None
    except (ValueError, ArithmeticError):
        raise _refusal("The file holds a number too long to be a reading.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise _refusal(f"The key “{key}” is given twice in one object.")
        found[key] = value
    return found


def _refusal(message: str) -> InputError:
    return InputError([Problem((), message)])
