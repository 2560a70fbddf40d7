"""What removing a run or a test does to results, and how the report discloses it."""

from django.db import transaction

from core.archive import LIVE
from methods.output.key_results import Shift, shifts
from methods.output.listing import local_time
from methods.schema.errors import InputError
from projects.models import Programme, StackTest
from runs.effects import Effect, effects_of, result_now
from runs.models import Run

_MOST_AVERAGES = 3


def effects_of_removing(record: Run | StackTest) -> list[Effect]:
    if isinstance(record, Run):
        return effects_of(lambda: Run.objects.get(pk=record.pk).put_away(), _resting_on(record))
    try:
        return [Effect(record, shifts(result_now(record.pk), None), [])]
    except InputError:
        return []


def effects_of_restoring(run: Run) -> list[Effect]:
    return effects_of(lambda: Run.with_archived.get(pk=run.pk).restore(), _resting_on(run))


def _resting_on(run: Run) -> list[StackTest]:
    return [run.test, *run.test.dependants]


@transaction.atomic
def remove(record: Run | StackTest, reason: str) -> None:
    record.guard()
    own = record.test if isinstance(record, Run) else record
    record.removal_effect = " ".join(
        f"{'' if effect.test == own else f'{effect.test}: '}{_in_words(shift)}"
        for effect in effects_of_removing(record)
        for shift in _chief(effect)
    )
    record.archive(reason)


def _chief(effect: Effect) -> list[Shift]:
    changed = [each for each in effect.shifts if each.changed]
    judged = [each for each in changed if each.before.verdict or each.after.verdict]
    return judged or changed[:_MOST_AVERAGES]


def _in_words(shift: Shift) -> str:
    return f"{shift.label}, was {shift.before.text}; it became {shift.after.text}."


def disclosures(programme: Programme) -> list[str]:
    """One for each removed run that had readings, whether it went alone or with its test."""
    removed = Run.with_archived.filter(~LIVE, test__programme=programme).select_related("test")
    return [_disclosure(run) for run in removed if run.has_readings]


def _disclosure(run: Run) -> str:
    test = run.test
    cause = test if run.archived_with else run
    assert run.archived_at
    started = f", started {local_time(run.started, test.zone)}," if run.started else ""
    along = " with its whole test" if cause is test else ""
    return " ".join(
        filter(
            None,
            (
                f"{run} of {test}{started} was removed{along} by {run.archived_by} on "
                f"{run.archived_at.astimezone(test.zone).date()}, and is in none of the results.",
                f"Reason: {cause.archive_reason.rstrip('.') or 'none was given'}.",
                cause.removal_effect,
            ),
        )
    )
