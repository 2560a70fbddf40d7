from importlib import import_module

from django.apps import AppConfig


class WiringConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Without this, a job queued by a script would go to Celery's default broker.
        import_module("config.celery")
