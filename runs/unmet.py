"""A test's undecided checks, gathered by what caused them."""

from dataclasses import dataclass

from methods.framework.checks import CAUSES
from methods.framework.wording import runs_named
from methods.output.result import CheckResult, Result, run_id_of, scopes_of

_AWAITED = "awaited"


@dataclass(frozen=True)
class Unmet:
    """An unmet check. `run` is the run's label, or empty for a check of the whole test."""

    run: str
    check: CheckResult


@dataclass(frozen=True)
class Cause:
    """Checks that one decision can cover: they have one status, and rest on the same thing."""

    key: str
    unmet: list[Unmet]

    @property
    def status(self) -> str:
        return str(self.unmet[0].check["status"])

    @property
    def open_to(self) -> list[str]:
        return list(self.unmet[0].check["open_to"])

    @property
    def awaits_readings(self) -> bool:
        return self.key == _AWAITED

    @property
    def checks(self) -> dict[str, list[Unmet]]:
        found: dict[str, list[Unmet]] = {}
        for each in self.unmet:
            found.setdefault(each.check["id"], []).append(each)
        return found

    @property
    def title(self) -> str:
        first = self.unmet[0].check
        if self.awaits_readings:
            return "Readings that results need"
        return str(first["title"] if len(self.checks) == 1 else CAUSES[first["cause"]])

    @property
    def runs(self) -> list[str]:
        return list(dict.fromkeys(each.run for each in self.unmet if each.run))

    @property
    def where(self) -> str:
        return runs_named(self.runs) if self.runs else "the whole test"

    @property
    def standing(self) -> str:
        if any(each.check["needs_reason"] for each in self.unmet):
            return "to decide"
        explained = any(each.check["decision"] for each in self.unmet)
        return "left undecided" if explained else "not required"


def undecided_in(result: Result) -> list[Unmet]:
    """The checks that are open to a decision, including those that have only been explained."""
    return [
        Unmet(run_id_of(scope), check)
        for scope in scopes_of(result, runs_first=True)
        for check in scope["checks"]
        if check["open_to"] and check["decision"] in ("", "explain")
    ]


def _key_of(unmet: Unmet) -> str:
    check = unmet.check
    if check["open_to"] == ["explain"]:
        return _AWAITED
    # Two failures on the stack seldom have one cause, but gaps in the field records often do.
    alone = not unmet.run or (check["status"] == "fail" and not check["cause"])
    return f"{check['status']}-{check['id'] if alone else check['cause'] or 'field'}"


def causes_in(result: Result) -> list[Cause]:
    """Failures first, and what needs no decision last."""
    by_key: dict[str, list[Unmet]] = {}
    for each in undecided_in(result):
        by_key.setdefault(_key_of(each), []).append(each)
    causes = [Cause(key, unmet) for key, unmet in by_key.items()]
    return sorted(causes, key=lambda each: (each.standing == "not required", each.status))
