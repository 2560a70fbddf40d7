"""What a change would do to results, worked out before it is kept."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.db import transaction

from core.history import fingerprint
from methods.engine import calculate
from methods.output.document import describe
from methods.output.key_results import KeyResult, Shift, shifts
from methods.output.result import Result, RunResult
from methods.schema.errors import InputError
from projects.models import StackTest
from runs.testfile import build_test_file, runs_of


@dataclass(frozen=True)
class Effect:
    """`remarks` say why a limit would have no verdict, or the test no results."""

    test: StackTest
    shifts: list[Shift]
    remarks: list[str]


def result_now(test_pk: int) -> Result:
    """Calculated here and now, so it cannot be stale. Bad readings raise `InputError`."""
    test = StackTest.objects.get(pk=test_pk)
    outcome = calculate(build_test_file(test, runs_of(test)))
    return describe(outcome, test.system, with_working=False)


def _attempt(test: StackTest) -> Result | InputError:
    try:
        return result_now(test.pk)
    except InputError as error:
        return error


def effects_of(change: Callable[[], object], tests: Iterable[StackTest]) -> list[Effect]:
    """Calls `change`, compares results, and rolls back. `change` must not keep what it saves."""
    before = [(test, _attempt(test)) for test in tests]
    with transaction.atomic():
        change()
        effects = [_effect(test, old, _attempt(test)) for test, old in before]
        transaction.set_rollback(True)
    return effects


def _effect(test: StackTest, before: Result | InputError, after: Result | InputError) -> Effect:
    old = None if isinstance(before, InputError) else before
    if isinstance(after, InputError):
        return Effect(test, shifts(old, None), [f"It cannot be calculated: {after.problems[0]}"])
    remarks = [f"No verdict: {each['withheld']}" for each in after["limits"] if each["withheld"]]
    remarks += (
        f"The decision on “{each['title']}” would lapse."
        for each in after["dispositions"]
        if each["lapses"] and each not in (old["dispositions"] if old else ())
    )
    return Effect(test, shifts(old, after) + _run_shifts(old, after), list(dict.fromkeys(remarks)))


def _run_shifts(before: Result | None, after: Result) -> list[Shift]:
    def standing(run: RunResult) -> KeyResult:
        out = (
            f"Not in the average of {each['name']}. {each['reason']}" for each in run["left_out"]
        )
        return KeyResult(". ".join((run["status"].capitalize(), *out)))

    earlier = {run["id"]: run for run in before["runs"]} if before else {}
    pairs = ((earlier[run["id"]], run) for run in after["runs"] if run["id"] in earlier)
    every = (Shift(f"Run {new['id']}", standing(old), standing(new)) for old, new in pairs)
    return [each for each in every if each.changed]


def fingerprint_of(effects: Iterable[Effect], *choices: object) -> str:
    """A page sends it back, so that a save acts only on what the user was shown."""
    shown = [(each.test.pk, [(s.label, s.after.text) for s in each.shifts]) for each in effects]
    return fingerprint([shown, *choices])
