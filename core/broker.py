"""Messages that wake workers. Any of them may be lost, as a sweep sends it again."""

import logging
import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

from celery import current_app

# There are two queues, so that a calculation never waits for a PDF or an import.
QUEUES = {"quick": "fluebook", "slow": "fluebook-slow"}

_REST_SECONDS = 1

logger = logging.getLogger(__name__)
_resting_until = 0.0


def send(task: str, *arguments: int, **options: Any) -> None:
    """Returns at once, so that no request waits for a broker that is down or hung."""
    _sender(os.getpid()).submit(send_now, task, *arguments, **options)


def send_now(task: str, *arguments: int, **options: Any) -> None:
    """Sends in this thread.

    After a failure it drops messages for a while, to avoid time-outs.
    """
    global _resting_until
    if time.monotonic() < _resting_until:
        return
    try:
        current_app.send_task(task, arguments, ignore_result=True, **options)
    except Exception as error:
        _resting_until = time.monotonic() + _REST_SECONDS
        logger.warning("The broker cannot be reached, so work waits for a sweep: %s", error)


@cache
def _sender(process_id: int) -> ThreadPoolExecutor:
    """The sending thread. Each process has its own, since a thread does not survive a fork."""
    return ThreadPoolExecutor(1, "broker")
