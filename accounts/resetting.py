"""Links that let someone choose a new password. A firm's admin never gets to see one."""

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.dispatch import Signal
from django.urls import reverse

from accounts.models import User
from core import jobs
from core.mail import send_quietly

MAIL_RESET_LINK = "mail reset link"

# Sent with `user`, so that whatever else was granted under the old password can be revoked.
password_was_reset = Signal()


def can_mail() -> bool:
    """The link's host is never taken from a request, which a stranger writes."""
    return bool(settings.EMAIL_HOST and settings.PUBLIC_URL)


def link_for(user: User) -> str:
    token = default_token_generator.make_token(user)
    return settings.PUBLIC_URL + reverse("password-choose", args=[user.pk, token])


def holder_of(user_pk: int, token: str) -> User | None:
    user = User.objects.filter(pk=user_pk).first()
    return user if default_token_generator.check_token(user, token) else None


def request_link(email: str) -> None:
    """An unknown address gets a job too, so that the time taken tells nothing."""
    user_pk = User.objects.filter(email=email).values_list("pk", flat=True).first()
    jobs.enqueue(MAIL_RESET_LINK, user_pk or 0)


@jobs.handles(MAIL_RESET_LINK)
def mail_link(user_pk: int) -> None:
    if (user := User.objects.filter(pk=user_pk).first()) is None:
        return
    body = (
        f"To choose a new password for Fluebook, open this link within an hour:\n\n"
        f"{link_for(user)}\n\nIf you did not ask for it, do nothing. Your password is unchanged.\n"
    )
    if not (can_mail() and send_quietly("Your Fluebook password", body, [user.email])):
        raise jobs.JobError("The worker could not mail the link to reset a password.")
