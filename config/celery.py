import os
from typing import Any

from celery import Celery, bootsteps
from django.conf import settings

from core.broker import QUEUES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        options = {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0}
        return {"broker_url": settings.REDIS_URL, "broker_transport_options": options}
    return {
        "broker_url": "filesystem://localhost",
        "broker_transport": "config.file_broker:Transport",
        "broker_transport_options": {"folder": str(settings.FLUEBOOK_HOME / "broker" / "queue")},
    }


class AskForSweeps(bootsteps.StartStopStep):  # type: ignore[misc]
    """Makes each worker request sweeps as beat does, so that recovery survives the loss of beat."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, consumer: Any) -> None:
        from core.jobs import wake_sweeper

        wake_sweeper()
        self._timer = consumer.timer.call_repeatedly(settings.SWEEP_SECONDS, wake_sweeper)

    def stop(self, consumer: Any) -> None:
        if self._timer:
            self._timer.cancel()


app = Celery("fluebook", include=["core.jobs"])
app.conf.update(
    **_broker(),
    task_default_queue=QUEUES["quick"],
    task_ignore_result=True,
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
    beat_scheduler="celery.beat:Scheduler",  # in memory, so that there is no file to damage
    beat_schedule={
        "sweep": {
            "task": "fluebook.sweep",
            "schedule": settings.SWEEP_SECONDS,
            "options": {"expires": max(settings.SWEEP_SECONDS, 15)},
        }
    },
)
app.steps["consumer"].add(AskForSweeps)
app.set_default()
