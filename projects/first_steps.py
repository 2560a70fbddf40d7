"""What a new firm must do before its first programme."""

from dataclasses import dataclass

from django.urls import reverse

from accounts.models import Membership, Organisation, User
from accounts.roles import Can, Kind
from projects.models import Facility


@dataclass(frozen=True)
class Step:
    title: str
    why: str
    url: str
    done: bool


def first_steps(user: User) -> list[Step]:
    firm = Organisation.objects.filter(pk__in=user.where_can(Can.PLAN)).first()
    if firm is None:
        return []
    kinds = set(firm.partners.values_list("kind", flat=True))
    facility = Facility.objects.filter(firm=firm).first()
    return [
        Step(
            "Add a lab",
            "It weighs your samples. Add it even if it is your own.",
            reverse("lab-new", args=[firm.pk]),
            Kind.LAB in kinds,
        ),
        Step(
            "Add a client",
            "Its people will download the reports.",
            reverse("client-new", args=[firm.pk]),
            Kind.CLIENT in kinds,
        ),
        Step(
            "Invite your colleagues",
            "An admin does this. A second person approves each report, unless the firm opts out.",
            firm.get_absolute_url(),
            Membership.objects.filter(organisation=firm).exclude(user=user).exists(),
        ),
        Step(
            "Add a facility",
            "The plant, and then each stack that you will test.",
            reverse("facility-new"),
            facility is not None,
        ),
        Step(
            "Start a programme",
            "One visit to a facility, which ends in one report.",
            facility.get_absolute_url() if facility else reverse("facilities"),
            False,
        ),
    ]
