from importlib import import_module

from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        for jobs in ("drafting", "signing", "delivery", "rechecking"):
            import_module(f"reports.{jobs}")
