"""Changing a part of the test file, within what its page would offer."""

from collections.abc import Collection, Iterator
from typing import Any

from api.errors import problem_json
from api.shapes import Json
from methods.schema.errors import InputError, Path, Problem
from methods.schema.inputs import Choices, Group, Table
from methods.schema.section import Section, declared, nested
from runs.transfers.testfiles import storable


def patched(
    section: type[Section],
    stored: Json,
    patch: Json,
    key: str,
    *,
    only: Collection[str] | None = None,
    choices: Choices | None = None,
) -> Json:
    """`stored` with a JSON merge patch (RFC 7386) applied. `key` is where the patch was sent.

    `only` and `choices` are as for `SectionForm`.
    """
    document: Json = storable(_merged(stored, patch), (key,))
    section.load(document, (key,))
    problems = list(_not_offered(section, stored, document, (key,), choices))
    if only is not None:
        offered = f"You can set {', '.join(only) or 'nothing'} here, and not this."
        problems += (
            Problem((key, name), offered)
            for name in patch
            if name not in only and document.get(name) != stored.get(name)
        )
    if problems:
        raise InputError(problems)
    return document


def doubts_in(section: type[Section], document: Json, key: str) -> list[dict[str, str]]:
    try:
        found = section.load(document).doubts()
    except InputError as error:  # stored before a later version tightened a rule
        found = error.problems
    return [problem_json(each.under((key,))) for each in found]


def _merged(stored: Any, patch: Any) -> Any:
    if not isinstance(patch, dict):
        return patch
    merged = dict(stored) if isinstance(stored, dict) else {}
    for name, value in patch.items():
        merged[name] = _merged(merged.get(name), value)
        if merged[name] in (None, {}):
            del merged[name]
    return merged


def _not_offered(
    section: type[Section], stored: Json, document: Json, path: Path, choices: Choices | None
) -> Iterator[Problem]:
    """Finds inputs that may not be set. A stored one that no longer applies can still change."""
    for name, spec in declared(section).items():
        old, new, inner = stored.get(name), document.get(name), (*path, name)
        if spec.managed:
            if (old or None) != (new or None):
                yield Problem(inner, "This is not set here: it has a route of its own.")
        elif new is None:
            continue
        elif old is None and choices is not None and spec.when and not spec.when.holds(choices):
            yield Problem(inner, f"This is used only when {spec.when}.")
        elif isinstance(spec, Group):
            yield from _not_offered(nested(section, name), old or {}, new, inner, choices)
        elif isinstance(spec, Table):
            in_use = {column: value for row in old or [] for column, value in row.items()}
            for index, row in enumerate(new):
                yield from _not_offered(
                    nested(section, name), in_use, row, (*inner, index), choices
                )
