"""Keeps results in step with readings."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver

from core import jobs
from core.history import Tracked, changed
from core.models import Job
from labweights.models import LabRecord
from methods.engine import calculate
from methods.output.document import Json, describe
from methods.output.older_results import with_todays_keys
from methods.output.result import Result
from methods.quantities.kinds import SYSTEMS, System
from methods.schema.errors import InputError
from projects.models import Programme, StackTest
from runs.models import Calculation, Disposition, Run, SignedResult, Use
from runs.testfile import build_test_file, input_hash, runs_of

CALCULATE = "calculate"


@dataclass(frozen=True)
class Standing:
    """A test's runs and its newest results. If `stale`, those are old or absent."""

    test: StackTest
    runs: list[Run]
    calculation: Calculation | None
    stale: bool = False
    job: Job | None = None

    def result(self, system: System | None = None) -> Result | None:
        if self.calculation is None:
            return None
        result: Json | None = self.calculation.results.get(system or self.test.system)
        return with_todays_keys(result) if result else None

    @property
    def run_pks(self) -> list[int]:
        """The row behind each run of the result.

        A run that was removed and typed again alike shares the calculation of the first.
        """
        if self.calculation and self.stale:
            return list(self.calculation.run_pks)
        return [run.pk for run in self.runs]

    @property
    def problems(self) -> list[str]:
        return [] if self.stale or self.calculation is None else list(self.calculation.problems)


def standing_of(test: StackTest) -> Standing:
    runs, calculations = runs_of(test), test.calculations.defer("packed_working", "test_file")
    if test.programme.frozen:
        return Standing(test, runs, calculations.get(signedresult__isnull=False))
    if not runs:
        return Standing(test, runs, None)
    if current := calculations.filter(input_hash=input_hash(build_test_file(test, runs))).first():
        return Standing(test, runs, current)
    job = jobs.latest(CALCULATE, test.pk)
    if job is None or job.state == Job.State.DONE:  # as after an upgrade
        jobs.enqueue(CALCULATE, test.pk)
    return Standing(test, runs, calculations.order_by("-id").first(), stale=True, job=job)


def freeze(programme: Programme, calculation_pks: Iterable[int]) -> None:
    """Fixes each test's results at one of these calculations.

    The caller must lock the programme.
    """
    for calculation in Calculation.objects.filter(pk__in=calculation_pks).only("test"):
        SignedResult.objects.create(test_id=calculation.test_id, calculation=calculation)
    programme.frozen = True
    programme.save()


def thaw(programme: Programme) -> None:
    """Reopens a signed programme, and recalculates its tests for any changes since signing."""
    SignedResult.objects.filter(test__programme=programme).delete()
    programme.reopen()
    for pk in programme.tests.values_list("pk", flat=True):
        jobs.enqueue(CALCULATE, pk)


@receiver(changed)
def _queue_recalculation(record: Tracked, **kwargs: Any) -> None:
    match record:
        case StackTest():
            affected = Q(pk=record.pk)
        case Run() | Disposition():
            affected = Q(pk=record.test_id)
        case Use():
            affected = Q(runs=record.run_id)
        case LabRecord():
            affected = Q(runs__uses__container__in=record.containers_affected())
        case _:
            return
    tests = StackTest.objects.filter(affected, programme__frozen=False)
    neighbours = StackTest.objects.filter(programme__in=tests.values("programme"))
    pks = set(tests.values_list("pk", flat=True))
    for pk, inlet, added in neighbours.values_list("pk", "inlet", "other_stacks") if pks else ():
        if not pks.isdisjoint((pk, inlet, *added)):
            jobs.enqueue(CALCULATE, pk)


@jobs.handles(CALCULATE)
def calculate_test(test_pk: int) -> None:
    with transaction.atomic():
        tests = StackTest.objects.filter(pk=test_pk)
        Programme.lock(list(tests.values_list("programme", flat=True)))
        test = tests.filter(programme__frozen=False).first()
        if test is None or not (runs := runs_of(test)):
            return
        test_file = build_test_file(test, runs)
    identity = {"test": test, "input_hash": input_hash(test_file)}
    if Calculation.objects.filter(**identity).exists():
        return
    results: dict[System, Result] = {}
    problems: list[str] = []
    try:
        outcome = calculate(test_file)
        results = {system: describe(outcome, system) for system in SYSTEMS}
    except InputError as error:
        problems = [str(problem) for problem in error.problems]
    working = Calculation.pack(
        {system: result.pop("working") for system, result in results.items()}
    )
    Calculation.objects.get_or_create(
        **identity,
        defaults={
            "test_file": test_file,
            "run_pks": [run.pk for run in runs],
            "problems": problems,
            "results": results,
            "packed_working": working,
        },
    )
