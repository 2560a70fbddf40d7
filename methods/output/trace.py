"""The working as plain data: every step, and every reading and constant that a step uses."""

from methods.equations.expression import Constant, Reading, Step, Term
from methods.equations.working import operand_text, print_step, steps_behind, terms_in
from methods.framework.checks import listed
from methods.output.outcome import Outcome
from methods.output.result import TermSort, WorkingEntry
from methods.quantities import kinds
from methods.quantities.kinds import System
from methods.quantities.numbers import trimmed


def describe_working(outcome: Outcome, system: System) -> list[WorkingEntry]:
    sheets = [*(run.worksheet for run in outcome.runs), outcome.average]
    entries: dict[str, WorkingEntry] = {}
    for step in steps_behind(step for sheet in sheets for step in sheet.steps.values()):
        entry = entries[step.key] = _term(step, system, "step")
        entry |= {"clause": step.clause, "needs": listed(step.needs), "uses": []}
        if step.known:
            line, uses = print_step(step, system), terms_in(step.definition)
            entry |= {"formula": line.formula, "substituted": line.substituted}
            entry["uses"] = [term.key for term in uses]
            for term in uses:
                if not isinstance(term, Step) and term.key not in entries:
                    sort: TermSort = "constant" if isinstance(term, Constant) else "reading"
                    entries[term.key] = _term(term, system, sort)
    for entry in entries.values():
        entry["scope"] = _scope(entry["key"], outcome)
    return list(entries.values())


def _scope(key: str, outcome: Outcome) -> str:
    match key.split("."):
        case ["runs", index, *_]:
            return f"run {outcome.runs[int(index)].run.id}"
        case ["inlet", "runs", index, *_]:
            return f"inlet test, run no. {int(index) + 1}"
        case ["inlet", *_]:
            return "inlet test"
        case ["other_stacks", stack, "runs", index, *_]:
            return f"stack {int(stack) + 2}, run no. {int(index) + 1}"
        case ["other_stacks", stack, *_]:
            return f"stack {int(stack) + 2}"
    return ""


def _term(term: Term, system: System, sort: TermSort) -> WorkingEntry:
    entry: WorkingEntry = {
        "key": term.key,
        "sort": sort,
        "label": term.label,
        "symbol": term.symbol,
    }
    if term.value is None:
        return entry
    entry |= {"figure": operand_text(term, system), "unit": term.kind.in_equations.label(system)}
    if isinstance(term, Reading) and term.typed:
        entry["label"] = f"{term.label}, {term.place}" if term.place else term.label
        if term.less_than or term.typed.unit != term.kind.in_equations.unit(system):
            entry["also"] = term.typed.pretty
    elif term.kind is kinds.TEMPERATURE:
        degrees = trimmed(term.kind.unit(system).from_si(term.value), 5)
        entry["also"] = f"{degrees} {term.kind.label(system)}"
    return entry
