from importlib import import_module

from django.apps import AppConfig


class TolerancesConfig(AppConfig):
    name = "runs.tolerances"

    def ready(self) -> None:
        import_module("runs.tolerances.assessing")
