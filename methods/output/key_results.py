"""The few results that people act on, and how two calculations of a test differ in them."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from methods.output.result import Result
from methods.schema.results import LIMITABLE

_VERDICTS = {"within": "within", "exceeds": "exceeds", "unknown": "no verdict on"}


@dataclass(frozen=True)
class KeyResult:
    text: str = "none"
    value: float | None = None
    verdict: str = ""


@dataclass(frozen=True)
class Shift:
    label: str
    before: KeyResult
    after: KeyResult

    @property
    def of_verdict(self) -> bool:
        return self.before.verdict != self.after.verdict

    @property
    def changed(self) -> bool:
        """An average that is only shown in other units has not changed."""
        old, new = self.before.value, self.after.value
        same = old is not None and new is not None and math.isclose(old, new)
        return self.before.text != self.after.text and bool(self.after.verdict or not same)


def _key_results(result: Result) -> Iterator[tuple[str, KeyResult]]:
    for limit in result["limits"]:
        found = f"{limit['figure']} {limit['unit']}" if limit["figure"] else "No result"
        text = f"{found}: {_VERDICTS[limit['verdict']]} the limit of {limit['limit']}"
        yield f"{limit['label']}, against its limit", KeyResult(text, None, limit["verdict"])
    for row in (row for group in result["table"] for row in group["rows"]):
        name = row["name"]
        if (name in LIMITABLE or name in result["average_runs"]) and name in result["average"]:
            text = f"{row['average']['figure']} {row['unit']}"
            yield f"{row['label']}, average", KeyResult(text, result["average"][name]["value"])


def shifts(before: Result | None, after: Result | None) -> list[Shift]:
    """Before and after, for every limit and for each average that changed."""

    def numbered(result: Result | None) -> dict[tuple[str, int], KeyResult]:
        seen, found = Counter[str](), {}
        for label, each in _key_results(result) if result else ():
            seen[label] += 1
            found[label, seen[label]] = each
        return found

    old, new, absent = numbered(before), numbered(after), KeyResult()
    every = (Shift(key[0], old.get(key, absent), new.get(key, absent)) for key in new | old)
    return [each for each in every if each.changed or each.after.verdict]
