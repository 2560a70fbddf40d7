from importlib import import_module

from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "fluebook.reports"

    def ready(self) -> None:
        import_module("fluebook.reports.issuing")
