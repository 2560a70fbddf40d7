from django.apps import AppConfig


class TransfersConfig(AppConfig):
    name = "runs.transfers"
