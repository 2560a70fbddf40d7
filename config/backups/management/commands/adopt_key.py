from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from config.backups import keys

_BY_NAME = {key.name: key for key in keys.KEYS}


class Command(BaseCommand):
    help = "Make this machine's secret or vault key the one that every machine must have."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("key", choices=_BY_NAME)

    def handle(self, *args: Any, **options: Any) -> None:
        key = _BY_NAME[options["key"]]
        cost = f", so {key.cost_of_change}" if key in keys.differing() else ""
        keys.adopt(key)
        self.stdout.write(f"This machine's {key.name} key is the installation's{cost}.")
