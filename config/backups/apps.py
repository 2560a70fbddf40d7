from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate, pre_migrate


class BackupsConfig(AppConfig):
    name = "config.backups"

    def ready(self) -> None:
        from config.backups import spent_ids, triggers

        # Migration signals are sent once for each app with models, so listen to only one app.
        core = apps.get_app_config("core")
        for keeper in (triggers, spent_ids):
            pre_migrate.connect(keeper.before_migrating, core)
            post_migrate.connect(keeper.after_migrating, core)
