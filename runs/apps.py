from importlib import import_module

from django.apps import AppConfig


class RunsConfig(AppConfig):
    name = "runs"

    def ready(self) -> None:
        import_module("runs.calculating")
        import_module("runs.containers")
        import_module("runs.equipment_alerts")
        import_module("runs.sampling_times")
