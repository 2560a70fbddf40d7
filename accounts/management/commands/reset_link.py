from accounts import resetting
from accounts.management.accounts import AccountCommand
from accounts.models import User
from core.history import note


class Command(AccountCommand):
    help = "Print a link with which a user can choose a new password. It works once, for an hour."

    def act_on(self, user: User) -> str:
        note(user, "Link to reset the password", "made")
        link = resetting.link_for(user)
        if link.startswith("/"):
            self.stderr.write("FLUEBOOK_URL is not set, so put the site's address before this:")
        return link
