from importlib import import_module

from django.apps import AppConfig


class LabConfig(AppConfig):
    name = "labweights"

    def ready(self) -> None:
        import_module("labweights.queue")
