"""Checks real data against the TypedDict that describes it."""

import json
from functools import cache

from pydantic import TypeAdapter

_adapter = cache(TypeAdapter)


def assert_has_type(data, declared):
    """Fails for a missing key, an undeclared key, or a value of another type, at any depth."""
    _adapter(declared).validate_json(json.dumps(data), strict=True, extra="forbid")
