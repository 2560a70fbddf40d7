from importlib import import_module

from django.apps import AppConfig


class TolerancesConfig(AppConfig):
    name = "fluebook.tolerances"

    def ready(self) -> None:
        import_module("fluebook.tolerances.assessing")
