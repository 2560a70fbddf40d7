"""Changing one's own name and address."""

from django.db import transaction
from django.utils import timezone

from accounts.models import Invitation, Organisation, User
from core.history import note
from core.mail import send_quietly


@transaction.atomic
def rename(user: User, name: str) -> None:
    stored = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if name != stored.name:
        _record(user, "Name", ["name", stored.name, name])
        user.former_names = [*stored.former_names, [timezone.now().isoformat(), stored.name]]
        user.name = name
        user.save(update_fields=["name", "former_names"])


@transaction.atomic
def change_address(user: User, email: str) -> None:
    old, user.email = user.email, email
    user.save(update_fields=["email"])
    _record(user, "E-mail address", ["email", old, email])
    # Left behind, one would make a second account, and outlast this one's removal from the firm.
    for invitation in Invitation.objects.filter(email=old):
        invitation.email = email
        invitation.save()
    notice = (
        f"You now log in to Fluebook as {email}.\n\n"
        "If you did not make this change, tell your firm's admin at once.\n"
    )
    transaction.on_commit(lambda: send_quietly("Your Fluebook address", notice, [old]))


def _record(user: User, what: str, difference: list[str]) -> None:
    """Their organisations see it too, since records name people as they are called today."""
    note(user, what, "changed", [difference])
    for organisation in Organisation.objects.filter(memberships__user=user).distinct():
        note(organisation, f"{what} of {user}", "changed", [difference], record=user)
