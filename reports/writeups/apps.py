from django.apps import AppConfig


class WriteupsConfig(AppConfig):
    name = "reports.writeups"
