from importlib import import_module

from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "labweights.imports"

    def ready(self) -> None:
        import_module("labweights.imports.running")
