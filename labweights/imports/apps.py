from importlib import import_module

from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "fluebook.imports"

    def ready(self) -> None:
        import_module("fluebook.imports.running")
