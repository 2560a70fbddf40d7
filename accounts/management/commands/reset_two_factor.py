from django.core.management.base import CommandError

from accounts import two_factor
from accounts.management.accounts import AccountCommand
from accounts.models import User


class Command(AccountCommand):
    help = "Turn two-factor off for a user who has lost both their device and their recovery codes."

    def act_on(self, user: User) -> str:
        if not two_factor.is_on(user):
            raise CommandError(f"{user.email} does not use two-factor.")
        two_factor.turn_off(user)
        return f"Two-factor is off for {user.email}, who is now logged out everywhere."
