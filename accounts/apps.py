from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "fluebook.accounts"

    def ready(self) -> None:
        from fluebook.accounts import resetting  # noqa: F401
