from importlib import import_module

from django.apps import AppConfig


class LabConfig(AppConfig):
    name = "fluebook.labweights"

    def ready(self) -> None:
        import_module("fluebook.labweights.queue")
