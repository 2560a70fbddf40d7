"""Background work. A handler may run twice, late, or beside itself, and must not mind."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import Any

from celery import shared_task
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from fluebook.core.history import acting_as
from fluebook.core.models import Job

Handler = Callable[[int], None]

MOST_ATTEMPTS = 3
RESEND_AFTER = timedelta(seconds=10)
HEARTBEAT = timedelta(seconds=10)
ABANDONED_AFTER = timedelta(seconds=60)
PROGRESS_EVERY = timedelta(seconds=0.5)
KEEP_DONE = timedelta(days=7)

logger = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}
_running: ContextVar[int | None] = ContextVar("running", default=None)


class JobError(Exception):
    """A failure that trying again will not mend. Users see its message."""


def handles(kind: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


def enqueue(kind: str, subject_id: int) -> None:
    """Always a new row: a job already queued might start before this transaction commits."""
    job = Job.objects.create(kind=kind, subject_id=subject_id)
    transaction.on_commit(lambda: _send(run_job, job.pk))


def latest(kind: str, subject_id: int) -> Job | None:
    return Job.objects.filter(kind=kind, subject_id=subject_id).order_by("-id").first()


def progress_teller() -> Callable[[str], None]:
    """For a handler to say how far it is, as often as it likes. Use it outside transactions."""
    job, told = Job.objects.filter(pk=_running.get() or 0), -math.inf

    def tell(words: str) -> None:
        nonlocal told
        if time.monotonic() - told >= PROGRESS_EVERY.total_seconds():
            told = time.monotonic()
            job.update(progress=words[:200])

    return tell


def wake_sweeper(expires: int) -> None:
    _send(sweep, expires=expires)


def run_queued() -> None:
    """Do all waiting work in this process."""
    while job := Job.objects.filter(state=Job.State.QUEUED).order_by("id").first():
        run_job(job.pk)


def _send(task: Any, *arguments: int, **options: int) -> None:
    try:
        task.apply_async(arguments, **options)
    except Exception as error:
        logger.warning("The broker cannot be reached, so work waits for a sweep: %s", error)


@shared_task(name="fluebook.run_job")  # type: ignore[untyped-decorator]
def run_job(job_id: int) -> None:
    claim = {"state": Job.State.RUNNING, "touched": timezone.now(), "attempts": F("attempts") + 1}
    if not Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(**claim):
        return
    job = Job.objects.get(pk=job_id)
    # This run will see all that the other waiting jobs were queued for.
    Job.objects.filter(kind=job.kind, subject_id=job.subject_id, state=Job.State.QUEUED).delete()
    state, message = Job.State.DONE, ""
    _running.set(job_id)
    try:
        with acting_as("Fluebook"), _heartbeat(job_id):
            _handlers[job.kind](job.subject_id)
    except JobError as error:
        state, message = Job.State.FAILED, str(error)
    except Exception as error:
        logger.exception("Job %s failed", job)
        state = Job.State.QUEUED if job.attempts < MOST_ATTEMPTS else Job.State.FAILED
        message = f"An unexpected {type(error).__name__}; the worker's log has the details."
    Job.objects.filter(pk=job_id).update(
        state=state, error=message, progress="", touched=timezone.now()
    )


@contextmanager
def _heartbeat(job_id: int) -> Iterator[None]:
    """Lets a sweep tell a long job from one whose worker died."""
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(HEARTBEAT.total_seconds()):
            try:
                Job.objects.filter(pk=job_id).update(touched=timezone.now())
            except DatabaseError as error:
                logger.warning("Job %s missed a heartbeat: %s", job_id, error)
            finally:
                connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


@shared_task(name="fluebook.sweep")  # type: ignore[untyped-decorator]
def sweep() -> None:
    """Send again the jobs whose message was lost, or whose worker died."""
    now = timezone.now()
    abandoned = Job.objects.filter(state=Job.State.RUNNING, touched__lt=now - ABANDONED_AFTER)
    abandoned.filter(attempts__gte=MOST_ATTEMPTS).update(
        state=Job.State.FAILED, error="The worker stopped each time that it tried this."
    )
    abandoned.update(state=Job.State.QUEUED)
    waiting = Job.objects.filter(state=Job.State.QUEUED, touched__lt=now - RESEND_AFTER)
    for job_id in list(waiting.order_by("id").values_list("pk", flat=True)):
        waiting.filter(pk=job_id).update(touched=now)
        _send(run_job, job_id)
    Job.objects.filter(state=Job.State.DONE, touched__lt=now - KEEP_DONE).delete()
