from typing import Any

from django.core.management.base import BaseCommand

from accounts.models import SetupToken


class Command(BaseCommand):
    help = "Print a one-time token with which another testing firm can be set up at /setup/."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(SetupToken.issue(first=False))
