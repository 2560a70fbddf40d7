from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.models import User


class AccountCommand(BaseCommand):
    """A command about the one account that its argument names."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            user = User.objects.get_by_natural_key(options["email"])
        except User.DoesNotExist:
            raise CommandError(f"No account has the address “{options['email']}”.") from None
        self.stdout.write(self.act_on(user))

    def act_on(self, user: User) -> str:
        raise NotImplementedError
