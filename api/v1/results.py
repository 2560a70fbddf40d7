"""What was calculated from a test, and the files that carry it."""

from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.request import Request

from accounts.access import find
from api.operations import Routes, at, operation
from api.shapes import Json, document, fill, flag, many, one_of, shape, text, whole
from api.v1.programmes import TEST_FILE
from core import jobs
from methods.quantities.kinds import SYSTEMS
from methods.schema.disposition import DECISIONS
from projects.models import StackTest
from runs.calculating import CALCULATE, Standing, standing_of
from runs.exports import views as exports
from runs.views import results as pages
from runs.views.units import system_asked_for

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_VALUE = shape(
    "Value", value=serializers.FloatField(help_text="Unrounded."), unit=text(allow_blank=True)
)
_CHECK = shape(
    "Check",
    id=text(),
    status=one_of(("pass", "warn", "fail", "missing", "attested")),
    title=text(),
    clause=text(allow_blank=True),
    observed=text(allow_blank=True),
    limit=text(allow_blank=True),
    detail=text(allow_blank=True),
    required=flag(),
    fractions=many(text(), help_text="Those that it bears on. Empty for all."),
    finding=text("What an unmet check found. A disposition is held to it.", allow_blank=True),
    decision=text("Of the disposition that holds for it, if any.", allow_blank=True),
    open_to=many(text(), help_text="The decisions that it can be given."),
    needs_reason=flag("A report cannot be signed until it has a disposition or a reason."),
)
_DETECTION = "BDL, DLL or ADL, for each fraction that has a detection limit."
_RUN_RESULT = shape(
    "RunResult",
    run=whole(),
    id=text("The run's label."),
    status=one_of(("valid", "accepted", "incomplete", "invalid")),
    results=serializers.DictField(child=_VALUE()),
    detection=document(_DETECTION),
    checks=many(_CHECK()),
    left_out=many(
        shape("LeftOut", fractions=many(text()), reason=text())(), help_text="Of averages."
    ),
)
_COMPARISON = shape(
    "LimitResult",
    result=text(),
    citation=text(allow_blank=True),
    limit=text("As typed."),
    unit=text(),
    value=serializers.FloatField(
        allow_null=True, help_text="The average, unrounded, in the limit's unit."
    ),
    figure=text("As the report prints it.", allow_blank=True),
    verdict=one_of(("within", "exceeds", "unknown")),
    withheld=text("Why there is no verdict, if there is none.", allow_blank=True),
    detection=text(allow_blank=True),
    incomplete_runs=many(text(), help_text="Runs in the average that lack a required check."),
    accepted_runs=many(text(), help_text="Runs in the average that count by a disposition."),
    with_left_out=shape(
        "AverageWithLeftOut", value=serializers.FloatField(), figure=text(), runs=many(text())
    )(allow_null=True, help_text="The average with the runs that are left out, if any are."),
)
_DISPOSITION = shape(
    "DispositionResult",
    check=text(),
    runs=many(text()),
    decision=one_of(DECISIONS),
    reason=text(),
    by=text(),
    approval=text(allow_blank=True),
    state=one_of(("in force", "partly lapsed", "lapsed", "replaced")),
    lapses=many(text(), help_text="Where it no longer holds, and why."),
)
_RESULT = shape(
    "Result",
    engine=text(),
    reference=text("The conditions that volumes are at."),
    runs=many(_RUN_RESULT()),
    average=serializers.DictField(child=_VALUE()),
    average_runs=serializers.DictField(child=many(text()), help_text="Labels, by fraction."),
    statistics=many(
        shape("Statistic", name=text(), values=serializers.DictField(child=_VALUE()))(),
        help_text="`mean`, `sd`, and the `low` and `high` of the 95 % interval.",
    ),
    detection=document(_DETECTION),
    limits=many(_COMPARISON()),
    checks=many(_CHECK(), help_text="Of the test as a whole."),
    dispositions=many(_DISPOSITION()),
    decision_rule=many(text(), help_text="The choices behind the verdicts."),
    departures=many(text()),
    working=many(document("A step's formula, with its values."), allow_null=True),
)
RESULTS = shape(
    "Results",
    state=one_of(
        ("current", "stale", "failed", "no_runs", "invalid"),
        help_text="`stale` until the worker has caught up with the last change: ask again.",
    ),
    signed=flag("These are the results that a report was signed with."),
    problems=many(text(), help_text="Why it is `invalid`, or has `failed`."),
    result=_RESULT(
        allow_null=True, help_text="Null unless `current`: an old number is never given."
    ),
)


def _state_of(standing: Standing) -> tuple[str, list[str]]:
    if standing.stale:
        return (
            ("failed", [standing.job.error])
            if standing.job and standing.job.failed
            else ("stale", [])
        )
    if standing.calculation is None:
        return "no_runs", []
    return "invalid" if standing.problems else "current", standing.problems


class Results(Routes):
    tag = "Results"

    @at("get", "results")
    @operation(
        "Read a test's results and checks",
        gives=RESULTS,
        choices={"units": SYSTEMS, "working": ("true", "false")},
    )
    def results(self, request: Request, pk: str) -> Json:
        """Each `value` is in fixed metric units. `units` changes only the text."""
        standing = standing_of(find(request, StackTest, int(pk)))
        (state, problems), system = _state_of(standing), system_asked_for(request, standing.test)
        result, calculation = (
            standing.result(system) if state == "current" else None,
            standing.calculation,
        )
        shown: Json | None = None
        if result and calculation:
            runs = zip(result["runs"], standing.run_pks, strict=True)
            wants_working = request.query_params.get("working") == "true"
            shown = {
                **result,
                "runs": [{**run, "run": run_pk} for run, run_pk in runs],
                "working": calculation.working(system) if wants_working else None,
            }
        signed = standing.test.programme.frozen
        return fill(RESULTS, state=state, signed=signed, problems=problems, result=shown)

    @at("post", "recalculate")
    @operation("Calculate again after a failure", status=202)
    def recalculate(self, request: Request, pk: str) -> None:
        """A change is calculated without this."""
        jobs.enqueue(CALCULATE, find(request, StackTest, int(pk)).pk)

    @at("get", "test-file")
    @operation("Export a test as a test file", gives=TEST_FILE)
    def test_file(self, request: Request, pk: str) -> HttpResponse:
        """Of a signed test, the very file that was signed."""
        return pages.export(request, int(pk))

    @at("get", "workbook")
    @operation("Download the workbook with live formulas", gives=XLSX, choices={"units": SYSTEMS})
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        return exports.workbook(request, int(pk))
