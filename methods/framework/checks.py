"""Checks: a rule of the method, what was found, and the status that follows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Literal, TypeVar

from methods.equations.comparisons import about
from methods.equations.expression import Expr, Reading, Term, needs_of
from methods.schema.disposition import Disposition
from methods.schema.results import parts_of

Status = Literal["pass", "warn", "fail", "missing", "attested"]
# What several checks rest on together, so that one decision can cover them.
Cause = Literal["", "weighing", "calibration", "site", "leaks", "runs"]
CAUSES: dict[Cause, str] = {
    "weighing": "Laboratory work",
    "calibration": "Calibration",
    "site": "Sampling site",
    "leaks": "Leak checks",
    "runs": "Number of runs",
    "": "Field records",
}
# Words and quantities; the quantities are put into a unit system only when shown.
Phrase = tuple[str | Term, ...]
Subject = TypeVar("Subject")

_MOST_NAMED = 8


@dataclass(frozen=True)
class Finding:
    """`met` is None when there is too little to judge by.

    `basis` is what else a decision on it rests on, so that the decision lapses if that changes.
    """

    met: bool | None
    observed: Phrase = ()
    limit: Phrase = ()
    detail: str = ""
    only_warn: bool = False
    needs: tuple[str, ...] = ()
    basis: Phrase = ()

    def resting_on(self, *basis: str | Term) -> "Finding":
        return replace(self, basis=(*self.basis, *basis))

    def if_unmet(self, detail: str) -> "Finding":
        return (
            replace(self, detail=f"{self.detail} {detail}".strip()) if self.met is False else self
        )

    def against(self, *limit: str | Term) -> "Finding":
        return replace(self, limit=limit)


@dataclass(frozen=True)
class Rule(Generic[Subject]):
    """`examine` returns None where the rule does not apply. No `fractions` means all of them."""

    id: str
    title: str
    clause: str
    requirement: str
    unmet: Literal["warn", "fail"]
    required: bool
    fractions: tuple[str, ...]
    examine: Callable[[Subject], Finding | None]
    cause: Cause = ""

    def under(
        self,
        clause: str,
        unmet: Literal["warn", "fail"] | None = None,
        requirement: str = "",
        fractions: tuple[str, ...] | None = None,
    ) -> "Rule[Subject]":
        """The same rule under another method's clause, and perhaps at another severity."""
        return replace(
            self,
            clause=clause,
            unmet=unmet or self.unmet,
            required=self.required if unmet in (None, self.unmet) else unmet == "fail",
            requirement=requirement or self.requirement,
            fractions=self.fractions if fractions is None else fractions,
        )


@dataclass(frozen=True)
class Check:
    rule: Rule  # type: ignore[type-arg]
    finding: Finding
    disposition: Disposition | None = None
    # The check lacks a reading that a result needs too, so no decision can settle it.
    awaits_reading: bool = False

    @property
    def decision(self) -> str:
        return self.disposition.decision if self.disposition else ""

    @property
    def voids(self) -> bool:
        return self.status == "fail" and self.decision != "accept"

    @property
    def leaves_incomplete(self) -> bool:
        return self.status == "missing" and self.rule.required and self.decision != "accept"

    @property
    def status(self) -> Status:
        if self.finding.met is None:
            return "attested" if self.decision == "attest" else "missing"
        if self.finding.met:
            return "pass"
        return "warn" if self.finding.only_warn else self.rule.unmet

    def bears_on(self, fraction: str) -> bool:
        named = self.rule.fractions
        return not named or any(part in named for part in parts_of(fraction))


def rule(
    title: str,
    clause: str,
    unmet: Literal["warn", "fail"],
    requirement: str,
    *,
    required: bool = False,
    fractions: tuple[str, ...] = (),
    cause: Cause = "",
) -> Callable[[Callable[[Subject], Finding | None]], Rule[Subject]]:
    """Declare a check. The function's name is its id, which is a public contract."""

    def declare(examine: Callable[[Subject], Finding | None]) -> Rule[Subject]:
        needed = required or unmet == "fail"
        return Rule(
            examine.__name__, title, clause, requirement, unmet, needed, fractions, examine, cause
        )

    return declare


def apply(rules: Iterable[Rule[Subject]], subject: Subject) -> list[Check]:
    checks = []
    for each in rules:
        with about(subject, each):
            if (finding := each.examine(subject)) is not None:
                checks.append(Check(each, finding))
    return checks


def listed(names: Iterable[str]) -> str:
    unique = list(dict.fromkeys(names))
    more = len(unique) - _MOST_NAMED
    return "; ".join(unique[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")


def lacking(*needs: str) -> Finding:
    return Finding(None, detail=f"Needs: {listed(needs)}.", needs=needs)


def within(
    value: Term, low: Term | None = None, high: Term | None = None, *, strict: bool = False
) -> Finding:
    return each_within([value], low, high, strict=strict)


def each_within(
    values: Sequence[Term],
    low: Term | None = None,
    high: Term | None = None,
    *,
    strict: bool = False,
) -> Finding:
    """One value outside is enough to be unmet; to be met, every value must be known."""
    known = sorted((v for v in values if v.known), key=lambda term: term.value or 0)
    observed: Phrase = ()
    if known:
        same = known[0].value == known[-1].value
        observed = (known[0],) if same else (known[0], " to ", known[-1])
    limit = _limit_phrase(low, high, strict)
    outside = [term for term in values if _outside(term, low, high, strict)]
    if outside:
        places = listed(_place(term) for term in outside)
        return Finding(False, observed, limit, f"Outside: {places}." if len(values) > 1 else "")
    terms = [*values, *(bound for bound in (low, high) if bound is not None)]
    if values and all(term.known for term in terms):
        return Finding(True, observed, limit)
    needs = needs_of(terms) if values else ("Readings",)
    return replace(lacking(*needs), observed=observed, limit=limit)


def confirmed(outcome: str | None, needs: str) -> Finding:
    if outcome is None:
        return lacking(needs)
    return Finding(outcome == "pass", ("passed" if outcome == "pass" else "failed",), ("passed",))


def all_of(findings: Sequence[tuple[str, Finding]]) -> Finding:
    """Several named findings as one: unmet outranks missing, which outranks met."""
    for outcome in (False, None):
        if worst := [(name, each) for name, each in findings if each.met is outcome]:
            names_by_detail: dict[str, list[str]] = {}
            for name, each in worst:
                names_by_detail.setdefault(each.detail, []).append(name)
            detail = " ".join(
                f"{', '.join(names)} – {text}" if text else f"{', '.join(names)}."
                for text, names in names_by_detail.items()
            )
            needs = tuple(need for _, each in worst for need in each.needs)
            combined = replace(worst[0][1], detail=detail, needs=needs)
            for name, each in worst[1:] if outcome is False else ():
                combined = combined.resting_on(f" {name}: ", *each.observed, ".", *each.basis)
            return combined
    return replace(findings[0][1], detail="") if len(findings) == 1 else Finding(True, ("all met",))


def _outside(term: Expr, low: Expr | None, high: Expr | None, strict: bool) -> bool:
    if strict and any(bound is not None and term.equals(bound) for bound in (low, high)):
        return True
    return (low is not None and low.exceeds(term)) or (high is not None and term.exceeds(high))


def _place(term: Term) -> str:
    return term.place if isinstance(term, Reading) and term.place else term.label


def _limit_phrase(low: Term | None, high: Term | None, strict: bool) -> Phrase:
    if any(bound is not None and not bound.known for bound in (low, high)):
        return ()
    if low is not None and high is not None:
        return ("over ", low, " and under ", high) if strict else (low, " to ", high)
    if low is not None:
        return ("over " if strict else "at least ", low)
    return ("under " if strict else "at most ", high) if high is not None else ()
