"""Wording that checks, results and reports share."""

from collections.abc import Sequence


def runs_named(ids: Sequence[str]) -> str:
    return f"run{'s' if len(ids) > 1 else ''} {', '.join(ids)}"
