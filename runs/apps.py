from importlib import import_module

from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "fluebook.runs"

    def ready(self) -> None:
        import_module("fluebook.runs.calculating")
        import_module("fluebook.runs.equipment_alerts")
        import_module("fluebook.runs.sampling_times")
