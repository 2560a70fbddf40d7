"""Has a worker find a calculation's uncertainties, under the tolerances that apply to it."""

import math

from django.apps import apps
from django.db import transaction

from core import jobs
from core.history import fingerprint
from core.models import Job
from methods import EDITION, __version__
from methods.engine import calculate
from methods.output.document import Json
from methods.output.estimates import Uncertainty
from methods.output.result import Result
from methods.quantities.kinds import SYSTEMS
from methods.schema.errors import InputError
from methods.uncertainty.describe import describe_outcome
from methods.uncertainty.tolerances import read_tolerances
from projects.models import Programme
from runs.models import Calculation
from runs.tolerances.models import Assessment, tolerances_of

ASSESS = "assess-uncertainty"
_RECALCULATED = "This version of Fluebook no longer gives the results that are shown for this test."


def tolerances_for(programme: Programme) -> Json | None:
    """The firm's tolerances or, for a frozen programme, those that its report states, if any."""
    if not programme.frozen:
        return tolerances_of(programme.firm_id)
    # Reports import this package, so their model is found by name.
    reports = apps.get_model("reports", "Report").objects.filter(programme=programme)
    fixed = reports.filter(state__in=("signing", "signed")).order_by("-revision")
    stated: Json | None = fixed.values_list("content__tolerances", flat=True).first()
    return stated or None


def _identity(calculation: Calculation, tolerances: Json) -> Json:
    return {
        "calculation": calculation,
        "fingerprint": fingerprint([__version__, EDITION, tolerances]),
    }


def assessment_of(calculation: Calculation, tolerances: Json) -> Assessment | None:
    return Assessment.objects.filter(**_identity(calculation, tolerances)).first()


@transaction.atomic
def request_assessment(calculation: Calculation, tolerances: Json) -> Assessment:
    assessment, _ = Assessment.objects.get_or_create(
        **_identity(calculation, tolerances), defaults={"tolerances": tolerances}
    )
    if not assessment.results:
        job = jobs.latest(ASSESS, assessment.pk)
        if job is None or job.state in (Job.State.DONE, Job.State.FAILED):
            jobs.enqueue(ASSESS, assessment.pk)
    return assessment


@jobs.handles(ASSESS)
def assess(assessment_pk: int) -> None:
    assessment = Assessment.objects.filter(pk=assessment_pk).first()
    if assessment is None or assessment.results:
        return
    calculation = assessment.calculation
    try:
        outcome = calculate(calculation.test_file)
        tolerances = read_tolerances(assessment.tolerances)
    except InputError as error:
        raise jobs.JobError(" ".join(map(str, error.problems))) from None
    results = {system: describe_outcome(outcome, tolerances, system) for system in SYSTEMS}
    if not _same_values(results["metric"], calculation.results["metric"]):
        raise jobs.JobError(_RECALCULATED)
    assessment.results = results
    assessment.save(update_fields=["results"])


def _same_values(uncertainty: Uncertainty, stored: Result) -> bool:
    """Whether today's engine gives the stored results, which an older one may have calculated."""
    scopes = [*(run["results"] for run in stored["runs"]), stored["average"]]
    return all(
        row["name"] in scope and math.isclose(cell["values"]["value"], scope[row["name"]]["value"])
        for row in uncertainty["results"]
        for cell, scope in zip([*row["runs"], row["average"]], scopes, strict=True)
        if cell and "values" in cell
    )
