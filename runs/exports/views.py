"""A test's results as files."""

from django.http import HttpRequest, HttpResponse

from accounts.access import find
from core.history import Refused
from methods.engine import calculate
from methods.output.document import describe
from methods.output.result import Result
from methods.quantities.kinds import System
from methods.schema.errors import InputError
from projects.models import StackTest
from runs.calculating import standing_of
from runs.exports.differences import Difference, differences
from runs.exports.plain import as_csv, as_json
from runs.exports.workbook.book import LiveWorkbook
from runs.models import Calculation
from runs.views.units import system_asked_for

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    calculation, system = _current(request, pk)
    try:
        changes = _changes_since_signing(calculation, system)
    except InputError as error:
        raise Refused(
            f"This version of Fluebook refuses the signed readings, so it cannot write their "
            f"formulas. The CSV and JSON files have the signed results. {error.problems[0]}"
        ) from None
    content = LiveWorkbook(calculation.test_file, system, changes).content
    return _download(content, _XLSX, f"test-{pk}.xlsx")


def csv(request: HttpRequest, pk: int) -> HttpResponse:
    # Without the byte-order mark, Excel misreads ³ and µ.
    content = as_csv(*_result(request, pk)).encode("utf-8-sig")
    return _download(content, "text/csv; charset=utf-8", f"test-{pk}-results.csv")


def json(request: HttpRequest, pk: int) -> HttpResponse:
    content = as_json(*_result(request, pk)).encode()
    return _download(content, "application/json", f"test-{pk}-results.json")


def _current(request: HttpRequest, pk: int) -> tuple[Calculation, System]:
    standing = standing_of(find(request, StackTest, pk))
    if standing.stale:
        raise Refused("The results are out of date. Export them once they are recalculated.")
    if standing.calculation is None:
        raise Refused("This test has no runs, so there are no results to export.")
    if standing.problems:
        raise Refused(f"There are no results to export. {' '.join(standing.problems)}")
    return standing.calculation, system_asked_for(request, standing.test)


def _changes_since_signing(calculation: Calculation, system: System) -> list[Difference]:
    if not calculation.test.programme.frozen:
        return []
    today = describe(calculate(calculation.test_file), system)
    return differences(calculation.results[system], today)


def _result(request: HttpRequest, pk: int) -> tuple[Result, str]:
    calculation, system = _current(request, pk)
    result = calculation.results[system]
    signed = f"These are the signed results, from engine {result['engine']}. Today's engine"
    try:
        changes = _changes_since_signing(calculation, system)
    except InputError as error:
        return result, f"{signed} refuses their readings: {error.problems[0]}"
    listed = "; ".join(f"{each.what}: {each.today}" for each in changes)
    return result, listed and f"{signed} would differ. {listed}."


def _download(content: bytes, media_type: str, name: str) -> HttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return HttpResponse(content, content_type=media_type, headers=headers)
