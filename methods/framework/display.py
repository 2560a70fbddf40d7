"""How a quantity is shown on a page or in a report."""

from collections.abc import Sequence

from methods.equations.expression import Constant, Reading, Term
from methods.framework.checks import Check, Phrase
from methods.quantities.kinds import System
from methods.quantities.numbers import rounded_apart, trimmed


def figure(term: Term, system: System, limits: Sequence[Term] = ()) -> str:
    """A term's figure, never rounded onto or across one of `limits`. Empty if it is unknown."""
    if term.value is None:
        return ""
    unit = term.kind.unit(system)
    if isinstance(term, Reading) and term.typed and term.typed.unit == unit:
        return f"{term.typed.number:f}"
    if isinstance(term, Constant):
        return trimmed(unit.from_si(term.value), 4)
    bounds = [unit.from_si(limit.value) for limit in limits if limit.value is not None]
    return rounded_apart(unit.from_si(term.value), bounds, decimals=term.kind.decimals)


def with_unit(term: Term, system: System, limits: Sequence[Term] = ()) -> str:
    return f"{figure(term, system, limits)} {term.kind.label(system)}".strip()


def quantities(phrase: Phrase) -> list[Term]:
    return [part for part in phrase if isinstance(part, Term)]


def sentence(phrase: Phrase, system: System, limits: Sequence[Term] = ()) -> str:
    match phrase:
        case (Term() as low, " to ", Term() as high) if low.kind is high.kind:
            return f"{figure(low, system, limits)} to {with_unit(high, system, limits)}"
    return "".join(
        part if isinstance(part, str) else with_unit(part, system, limits) for part in phrase
    )


def finding_of(check: Check, system: System) -> str:
    """What an unmet check found, in sentences."""
    finding = check.finding
    observed = sentence(finding.observed, system, quantities(finding.limit))
    failed = observed if finding.met is False else ""
    return in_words(failed, sentence(finding.limit, system), finding.detail)


def grounds_of(check: Check, system: System) -> str:
    """All that a disposition decides on: the finding, and what that rests on."""
    return finding_of(check, system) + sentence(check.finding.basis, system)


def in_words(observed: str, limit: str, detail: str) -> str:
    required = f"; required {limit}" if limit else ""
    return f"Found {observed}{required}. {detail}".strip() if observed else detail
