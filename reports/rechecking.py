"""Which signed reports would now come out otherwise, because of the register of corrections."""

from collections.abc import Collection

from django.db.models import QuerySet

from core import jobs
from core.history import fingerprint
from methods.engine import calculate
from methods.framework import corrections
from methods.output.document import Json, describe
from methods.schema.errors import InputError
from methods.schema.reader import read_json
from reports.changes import changed_results, name_of_test
from reports.models import Recheck, Report
from reports.pdf.content_types import ChapterContent

RECHECK = "recheck reports"

# One job does this many and queues the next, so that drafts are not kept waiting for long.
_AT_A_TIME = 50


def _register() -> str:
    return fingerprint([each.id for each in corrections.REGISTER])


def rechecks() -> QuerySet[Recheck]:
    return Recheck.objects.filter(register=_register())


def unchecked(firms: Collection[int]) -> QuerySet[Report]:
    signed = Report.objects.filter(programme__firm__in=firms, state=Report.State.SIGNED)
    return signed.exclude(pk__in=rechecks().values("report"))


def request_rechecks(firm_id: int) -> None:
    job = jobs.latest(RECHECK, firm_id)
    if not (job and job.pending):
        jobs.enqueue(RECHECK, firm_id)


def recheck_of(report: Report) -> Recheck | None:
    """The report's recheck. If there is none yet, it asks a worker for one and returns None."""
    found = rechecks().filter(report=report).first()
    if found is None and report.state == Report.State.SIGNED:
        request_rechecks(report.programme.firm_id)
    return found


@jobs.handles(RECHECK, slow=True)
def recheck_reports(firm_id: int) -> None:
    for pk in list(unchecked([firm_id]).values_list("pk", flat=True)[:_AT_A_TIME]):
        recheck(Report.objects.get(pk=pk))
    if unchecked([firm_id]).exists():
        jobs.enqueue(RECHECK, firm_id)


def recheck(report: Report) -> None:
    changes = [change for chapter in report.content["tests"] for change in _changes(chapter)]
    found = {"changes": changes, "verdict_changes": any(each["verdict"] for each in changes)}
    Recheck.objects.get_or_create(report=report, register=_register(), defaults=found)


def _changes(chapter: ChapterContent) -> list[Json]:
    signed = chapter["result"]
    if not corrections.since(corrections.edition_of(signed["engine"])):
        return []
    try:
        outcome = calculate(read_json(chapter["file"].encode()))
    except InputError as error:
        today, why = None, [f"Its readings are now refused: {error.problems[0]}"]
    else:
        today = describe(outcome, signed["units"], with_working=False)
        why = [limit["withheld"] for limit in today["limits"]]
    said = " ".join(dict.fromkeys(filter(None, why)))
    changes = changed_results(name_of_test(chapter), signed, today)
    return [{**each, "why": said if each["verdict"] else ""} for each in changes]
