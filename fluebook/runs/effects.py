"""What a change would do to results, worked out before it is kept."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.db import transaction

from fluebook.core.history import fingerprint
from fluebook.methods.document import Json, describe
from fluebook.methods.engine import calculate
from fluebook.methods.errors import InputError
from fluebook.methods.key_results import KeyResult, Shift, shifts
from fluebook.projects.models import StackTest
from fluebook.runs.testfile import build_test_file, runs_of


@dataclass(frozen=True)
class Effect:
    """`remarks` say why a limit would have no verdict, or the test no results."""

    test: StackTest
    shifts: list[Shift]
    remarks: list[str]


def result_now(test_pk: int) -> Json:
    """Calculated here and now, so it cannot be stale. Bad readings raise `InputError`."""
    test = StackTest.objects.get(pk=test_pk)
    outcome = calculate(build_test_file(test, runs_of(test)))
    return describe(outcome, test.system, with_working=False)


def _attempt(test: StackTest) -> tuple[Json | None, list[str]]:
    try:
        result = result_now(test.pk)
    except InputError as error:
        return None, [f"It cannot be calculated: {error.problems[0]}"]
    lapsed = [each for each in result["dispositions"] if each["lapses"]]
    return result, [
        *dict.fromkeys(f"No verdict: {e['withheld']}" for e in result["limits"] if e["withheld"]),
        *(f"The decision on “{each['title']}” would not hold." for each in lapsed),
    ]


def effects_of(change: Callable[[], object], tests: Iterable[StackTest]) -> list[Effect]:
    """Makes the change, and takes it back. So `change` must not keep what it saves."""
    before = [(test, _attempt(test)[0]) for test in tests]
    with transaction.atomic():
        change()
        after = [_attempt(test) for test, _ in before]
        transaction.set_rollback(True)
    return [
        Effect(test, shifts(old, new) + _run_shifts(old, new), remarks)
        for (test, old), (new, remarks) in zip(before, after, strict=True)
    ]


def _run_shifts(before: Json | None, after: Json | None) -> list[Shift]:
    def standing(run: Json) -> KeyResult:
        out = (
            f"Not in the average of {each['name']}. {each['reason']}" for each in run["left_out"]
        )
        return KeyResult(". ".join((run["status"].capitalize(), *out)))

    pairs = zip(before["runs"], after["runs"], strict=True) if before and after else ()
    every = (Shift(f"Run {new['id']}", standing(old), standing(new)) for old, new in pairs)
    return [each for each in every if each.changed]


def fingerprint_of(effects: Iterable[Effect], *choices: object) -> str:
    """A page sends it back, so that a save acts only on what the user was shown."""
    shown = [(each.test.pk, [(s.label, s.after.text) for s in each.shifts]) for each in effects]
    return fingerprint([shown, *choices])
