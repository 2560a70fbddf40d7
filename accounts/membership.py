from collections.abc import Collection

from django.db import transaction
from django.db.models import Q

from accounts.models import Invitation, Membership, Organisation, User
from accounts.roles import ROLES_OF, Kind, Role
from core.history import Refused


def roles_of(user: User, organisation: Organisation) -> list[str]:
    return list(organisation.memberships.filter(user=user).values_list("role", flat=True))


@transaction.atomic
def set_roles(organisation: Organisation, user: User, roles: Collection[str]) -> None:
    """Replaces the user's roles. Losing a role also withdraws invitations that could outlast it."""
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
    lost = list(organisation.memberships.filter(user=user).exclude(role__in=roles))
    for membership in lost:
        membership.delete()
    for role in roles:
        Membership.objects.get_or_create(user=user, organisation=organisation, role=role)
    if organisation.kind == Kind.FIRM and not organisation.memberships.filter(role=Role.ADMIN):
        raise Refused("A firm needs at least one admin.")
    if lost:
        theirs = Q(email=user.email) if Role.ADMIN in roles else Q(email=user.email) | Q(by=user)
        within = Q(organisation=organisation) | Q(organisation__firm=organisation)
        for invitation in Invitation.objects.filter(theirs, within):
            invitation.delete()
        if organisation.in_house:
            to_firm = Invitation.objects.filter(email=user.email, organisation=organisation.firm)
            for invitation in to_firm:
                if set(invitation.roles) & set(ROLES_OF[Kind.LAB]):
                    invitation.delete()
