"""An amendment starts from what was signed, whatever has since been edited around it.

A report prints shared records: addresses, branding, tolerances, the registers. When an amendment
opens, each part that no longer reads as it was signed is held as signed. The hold ends when a
person takes the change in, or when that very part is edited during the amendment.
"""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, cast

from core.history import fingerprint
from methods.output.document import Json
from reports.changes import chapters_by_test
from reports.pdf.content_types import ReportContent

# Parts that are never held, since they belong to the revision or follow from its results.
_NEVER_HELD = {
    *("format", "number", "revision", "check_url", "records", "tests", "discussion"),
    "removed_runs",
    *("file", "result", "example", "method", "about", "shortfalls"),
}
_HELD_WHOLE = {"tolerances", "appendices"}
_LONGEST_QUOTED = 300


@dataclass(frozen=True)
class Part:
    """`inner` is empty where the whole of `name` is one part."""

    test: int
    name: str
    inner: str
    signed: Any
    now: Any

    @property
    def key(self) -> str:
        return fingerprint([self.test, self.name, self.inner])[:16]

    @property
    def label(self) -> str:
        names = (self.inner,) if self.name in ("facts", "narrative") else (self.name, self.inner)
        label = ": ".join(filter(None, names)).replace("_", " ")
        return label[0].upper() + label[1:]

    @property
    def quoted(self) -> tuple[str, str]:
        """The part's text as it was signed, and as it is now."""
        old, new = (_text_of(each) for each in (self.signed, self.now))
        if old is None or new is None or max(len(old), len(new)) > _LONGEST_QUOTED:
            return "As issued", "Revised"
        return old or "Empty", new or "Empty"


def _text_of(value: Any) -> str | None:
    if isinstance(value, dict):
        return value.get("text")
    if isinstance(value, list):
        return ", ".join(value) if all(isinstance(each, str) for each in value) else None
    return value or ""


def _inner(name: str, value: Any) -> dict[str, Any] | None:
    """A dictionary's entries, or a list's by their headings. None for what is not divided."""
    if name in _HELD_WHOLE or not isinstance(value, dict | list):
        return None
    if isinstance(value, dict):
        return value
    if not all(
        isinstance(each, dict) and (each.get("label") or each.get("title")) for each in value
    ):
        return None
    headed = {each.get("label") or each["title"]: each for each in value}
    return headed if len(headed) == len(value) else None


def _scopes(content: ReportContent) -> dict[int, Json]:
    """The report and its chapters as untyped JSON, since parts are held by any stored key."""
    return cast(dict[int, Json], {0: content, **chapters_by_test(content)})


def _differing(signed: ReportContent, now: ReportContent) -> Iterator[Part]:
    today = _scopes(json.loads(json.dumps(now)))  # through JSON, as the signed content was
    for test, old in _scopes(signed).items():
        new = today.get(test, old)
        for name in sorted((old.keys() | new.keys()) - _NEVER_HELD):
            before, after = (_inner(name, each.get(name)) for each in (old, new))
            if before is None or after is None:
                before, after = {"": old.get(name)}, {"": new.get(name)}
            for inner in before | after:
                if inner not in _NEVER_HELD and before.get(inner) != after.get(inner):
                    yield Part(test, name, inner, before.get(inner), after.get(inner))


def holds_for(
    signed: ReportContent, now: ReportContent, without: Collection[str] = ()
) -> dict[str, str]:
    """For `Report.held`: each part that differs, with a fingerprint of what it has become."""
    parts = (each for each in _differing(signed, now) if each.name not in without)
    return {each.key: fingerprint(each.now) for each in parts}


def still_held(held: dict[str, str], signed: ReportContent, now: ReportContent) -> list[Part]:
    if not held:
        return []
    return [each for each in _differing(signed, now) if held.get(each.key) == fingerprint(each.now)]


def put_back(parts: Collection[Part], signed: ReportContent, content: ReportContent) -> None:
    scopes = _scopes(content)
    for part in parts:
        scope, value = scopes[part.test], part.signed
        if part.inner:
            entries = (_inner(part.name, scope[part.name]) or {}) | {part.inner: part.signed}
            order = _inner(part.name, _scopes(signed)[part.test][part.name]) or {}
            kept = {k: entries[k] for k in order | entries if entries.get(k) is not None}
            value = kept if isinstance(scope[part.name], dict) else list(kept.values())
        if value is None:
            scope.pop(part.name, None)
        else:
            scope[part.name] = value
