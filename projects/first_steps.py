"""What a new firm must do before its first programme."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from core.spelling import spelled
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
    facility = Facility.objects.filter(firm=firm).first()
    return [
        *(_for_an_admin(firm, user) if user.can(Can.ADMINISTER, firm.pk) else ()),
        Step(
            "Add your equipment",
            "Runs take their factors from its calibrations. They can also be typed on the sheet.",
            reverse("equipment"),
            firm.equipment.exists(),
        ),
        Step(
            "Add a facility",
            "The client and its plant, and then each stack that you will test.",
            reverse("facility-new"),
            facility is not None,
        ),
        Step(
            spelled("Start a programme"),
            "One visit to a facility, which ends in one report.",
            reverse("programme-new", args=[facility.pk]) if facility else reverse("facility-new"),
            False,
        ),
    ]


def _for_an_admin(firm: Organisation, admin: User) -> Iterator[Step]:
    if not firm.country:
        yield Step(
            "Choose the firm's country",
            "It sets the usual units, the order of dates, the paper and the spelling.",
            reverse("firm-settings", args=[firm.pk]),
            False,
        )
    yield Step(
        "Invite your colleagues",
        "Unless you work alone. One invitation gives all of a person's roles.",
        reverse("invite", args=[firm.pk]),
        firm.invitations.exists() or firm.memberships.exclude(user=admin).exists(),
    )
