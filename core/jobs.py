"""Background jobs. A handler must be safe to run twice, late, or in two workers at once."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import Any

from celery import shared_task
from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from core import broker
from core.history import acting_as
from core.models import ABANDONED_AFTER, HEARTBEAT, SWEEP_EVERY, Job, Sweep
from core.outage_causes import DATABASE_OUTAGES, outage_behind

Handler = Callable[[int], None]

RUN_JOB, SWEEP = "fluebook.run_job", "fluebook.sweep"

MOST_ATTEMPTS = 3
MOST_POSTPONEMENTS = 1000
LONGEST_POSTPONEMENT = 20 * SWEEP_EVERY
RESEND_AFTER = SWEEP_EVERY * 2 / 3
WAIT_FOR_DATABASE = timedelta(minutes=10)
PROGRESS_EVERY = timedelta(seconds=0.5)
KEEP_DONE = timedelta(days=7)

logger = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}
_slow_kinds: set[str] = set()
_running: ContextVar[Job | None] = ContextVar("running", default=None)


class JobError(Exception):
    """A failure that trying again will not mend. Users see its message."""


class Postponed(Exception):
    """Raised when a service that the job needs is down, to retry later. Users see the message."""

    def __init__(self, message: str, at_most: int = MOST_POSTPONEMENTS) -> None:
        super().__init__(message)
        self.at_most = at_most


def handles(kind: str, *, slow: bool = False) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        if slow:
            _slow_kinds.add(kind)
        return handler

    return register


def enqueue(kind: str, subject_id: int) -> None:
    """Always adds a job, since one already queued might start before this transaction commits."""
    job = Job.objects.create(kind=kind, subject_id=subject_id)
    transaction.on_commit(lambda: _wake_worker(job))


def latest(kind: str, subject_id: int) -> Job | None:
    return Job.objects.filter(kind=kind, subject_id=subject_id).order_by("-id").first()


def progress_teller() -> Callable[[str], None]:
    """Returns a function by which a handler reports progress. Call that outside transactions."""
    job, told = _running.get(), -math.inf

    def tell(words: str) -> None:
        nonlocal told
        if job and time.monotonic() - told >= PROGRESS_EVERY.total_seconds():
            told = time.monotonic()
            _while_claimed(job).update(progress=words[:200])

    return tell


def wake_sweeper() -> None:
    broker.send_now(SWEEP, expires=max(SWEEP_EVERY.total_seconds(), 15))


def run_queued() -> None:
    """Do all work that is due in this process."""
    while job := Job.ready().order_by("id").first():
        run_job(job.pk)


def _wake_worker(job: Job) -> None:
    broker.send(
        RUN_JOB, job.pk, queue=broker.QUEUES["slow" if job.kind in _slow_kinds else "quick"]
    )


@shared_task(name=RUN_JOB, throws=DATABASE_OUTAGES)  # type: ignore[untyped-decorator]
def run_job(job_id: int) -> None:
    job = Job.ready().filter(pk=job_id).first()
    if job is None or not _claim(job):
        return
    token = _running.set(job)
    try:
        with acting_as("Fluebook"), _heartbeat(job):
            _record(job, _attempt(job))
    finally:
        _running.reset(token)


def _while_claimed(job: Job) -> QuerySet[Job]:
    """The job's row, unless another worker has since claimed it and raised `attempts`."""
    return Job.objects.filter(pk=job.pk, attempts=job.attempts)


def _claim(job: Job) -> bool:
    unclaimed = _while_claimed(job).filter(state=Job.State.QUEUED)
    job.state, job.attempts = Job.State.RUNNING, job.attempts + 1
    return bool(unclaimed.update(state=job.state, attempts=job.attempts, touched=timezone.now()))


def _attempt(job: Job) -> dict[str, Any]:
    """Runs the job's handler, and returns the values to save on the job's row."""
    try:
        # This attempt reads the latest data, so queued jobs for the same subject are redundant.
        same_work = Job.objects.filter(kind=job.kind, subject_id=job.subject_id)
        same_work.filter(state=Job.State.QUEUED).exclude(pk=job.pk).delete()
        _handlers[job.kind](job.subject_id)
    except JobError as error:
        return {"state": Job.State.FAILED, "error": str(error)}
    except Postponed as reason:
        logger.warning("Job %s is put off: %s", job, reason)
        return _postponement(job, reason)
    except Exception as error:
        if outage := outage_behind(error):
            logger.warning("Job %s is put off: %s %r", job, outage, error)
            return _postponement(job, Postponed(outage))
        logger.exception("Job %s failed", job)
        spent = job.attempts - job.postponements >= MOST_ATTEMPTS
        return {
            "state": Job.State.FAILED if spent else Job.State.QUEUED,
            "error": f"An unexpected {type(error).__name__}; the worker's log has the details.",
        }
    return {"state": Job.State.DONE, "error": ""}


def _postponement(job: Job, reason: Postponed) -> dict[str, Any]:
    if job.postponements >= reason.at_most:
        return {"state": Job.State.FAILED, "error": str(reason)}
    pause = min(SWEEP_EVERY * 2 ** min(job.postponements, 10), LONGEST_POSTPONEMENT)
    return {
        "state": Job.State.QUEUED,
        "error": str(reason),
        "postponements": job.postponements + 1,
        "due": timezone.now() + pause,
    }


def _record(job: Job, outcome: dict[str, Any]) -> None:
    """Saves the outcome, waiting out a database outage so that the job does not look crashed."""
    deadline = timezone.now() + WAIT_FOR_DATABASE
    while True:
        try:
            _while_claimed(job).update(**outcome, progress="", touched=timezone.now())
            return
        except DATABASE_OUTAGES:
            if timezone.now() > deadline:
                raise
            connection.close()
            time.sleep(1)


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    """Touches a running job's row, to show that its worker is alive. Ends a job that overruns."""
    finished, deadline = threading.Event(), time.monotonic() + settings.JOB_SECONDS

    def beat() -> None:
        while not finished.wait(HEARTBEAT.total_seconds()):
            if time.monotonic() > deadline:
                logger.error("Job %s outlasted FLUEBOOK_JOB_SECONDS, so its process ends", job)
                os._exit(1)
            try:
                _while_claimed(job).filter(state=Job.State.RUNNING).update(touched=timezone.now())
            except DATABASE_OUTAGES as error:
                logger.warning("Job %s missed a heartbeat: %s", job, error)
            finally:
                connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


@shared_task(name=SWEEP, throws=DATABASE_OUTAGES)  # type: ignore[untyped-decorator]
def sweep() -> None:
    """Send again the jobs that were put off, whose message was lost, or whose worker died."""
    now = timezone.now()
    abandoned = Job.objects.filter(state=Job.State.RUNNING, touched__lt=now - ABANDONED_AFTER)
    abandoned.filter(attempts__gte=F("postponements") + MOST_ATTEMPTS).update(
        state=Job.State.FAILED, error="The worker stopped each time that it tried this."
    )
    abandoned.update(state=Job.State.QUEUED, error="The last try was cut short.", progress="")
    waiting = Job.ready().filter(touched__lt=now - RESEND_AFTER)
    for job in waiting.order_by("id").only("kind"):
        if waiting.filter(pk=job.pk).update(touched=now):
            _wake_worker(job)
    Job.objects.filter(state=Job.State.DONE, touched__lt=now - KEEP_DONE).delete()
    Sweep.objects.update_or_create(pk=1, defaults={"at": now})
