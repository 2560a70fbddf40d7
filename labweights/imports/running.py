"""The worker's job: all of a log goes into the book, or none of it."""

from django.db import transaction

from accounts.models import Organisation
from core import jobs
from core.history import Refused, acting_as
from core.spreadsheets.errors import TableError
from core.spreadsheets.weighings import open_log, read_log
from labweights import queue
from labweights.imports.models import LogImport
from labweights.imports.planning import plan_for
from labweights.imports.progress import Progress, forget
from labweights.imports.writing import write
from labweights.models import Balance, Container, Medium
from projects.models import Programme

IMPORT = "import"


@jobs.handles(IMPORT, slow=True)
def run_import(pk: int) -> None:
    upload = LogImport.objects.select_related("lab", "by").get(pk=pk)
    progress = Progress(upload)
    try:
        if upload.outcome is None:
            with acting_as(upload.by):
                _import(upload, progress)
        _refresh_queue(upload, progress)
    except (TableError, Refused) as error:
        raise jobs.JobError(str(error)) from None
    finally:
        forget(upload)


def _import(upload: LogImport, progress: Progress) -> None:
    """Imports the log. The slow checks run before the locks are taken, as others wait for those."""
    progress.show("Reading the file")
    log = read_log(open_log(upload.content(), upload.answers))
    doubts = plan_for(log, upload.lab, upload.answers, progress).doubts
    if len(doubts) > upload.doubts_accepted:
        raise Refused("Some weighings look unusual. Check them, and confirm that they are right.")
    with transaction.atomic():
        _lock(upload.lab, sorted({each.item.upper() for each in log.weighings}))
        if LogImport.objects.filter(pk=upload.pk, outcome__isnull=False).exists():
            return
        plan = plan_for(log, upload.lab, upload.answers, progress, doubting=False)
        plan.doubts += doubts
        write(plan, upload, progress)
        upload.outcome = plan.summary()
        upload.save()


def _lock(lab: Organisation, codes: list[str]) -> None:
    """Locks the lab, then balances, programmes and media in the same order as the bench."""
    Organisation.objects.select_for_update(no_key=True).get(pk=lab.pk)
    list(Balance.objects.select_for_update(no_key=True).filter(lab=lab).order_by("pk"))
    wanted = set(codes)
    in_use = Container.objects.filter(medium__lab=lab).values_list("medium__code", "programme")
    Programme.lock({programme for code, programme in in_use.iterator() if code in wanted})
    for chunk in Progress().chunks("Locking", codes):
        media = Medium.objects.select_for_update(no_key=True).filter(lab=lab, code__in=chunk)
        list(media.values_list("pk"))


def _refresh_queue(upload: LogImport, progress: Progress) -> None:
    """Updates the lab's queue after the commit, in short transactions that block nobody."""
    weighed = Medium.objects.filter(weighings__session__imports=upload)
    pks = sorted(set(weighed.values_list("pk", flat=True)))
    for chunk in progress.chunks("Updating the queue", pks):
        with transaction.atomic():
            queue.refresh(Medium.objects.select_for_update(no_key=True).filter(pk__in=chunk))
