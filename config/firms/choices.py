"""What follows from a firm's choices."""

from accounts.models import Membership, Organisation, User
from accounts.roles import ROLES_OF, Kind
from labweights.models import LabPolicy
from reports.models import ReportPolicy
from reports.writeups.models import Branding


def open_own_lab(firm: Organisation, founder: User) -> Organisation:
    lab = Organisation.objects.create(
        kind=Kind.LAB,
        firm=firm,
        name=f"{firm.name[:146]} lab",
        timezone=firm.timezone,
        in_house=True,
    )
    for role in ROLES_OF[Kind.LAB]:
        Membership.objects.create(user=founder, organisation=lab, role=role)
    return lab


def take_as_own_lab(firm: Organisation, lab: Organisation | None) -> None:
    """The one before stays as an ordinary lab, with its people and its book."""
    for each, in_house in ((firm.own_lab, False), (lab, True)):
        if each:
            each.refresh_from_db()
            each.in_house = in_house
            each.save()


def allow_signing_alone(firm: Organisation, allowed: bool) -> None:
    policy = ReportPolicy.of(firm.pk)
    policy.second_person = not allowed
    policy.save()


def allow_own_release(lab: Organisation, allowed: bool) -> None:
    policy = LabPolicy.objects.filter(lab=lab).first() or LabPolicy(lab=lab)
    policy.own_release = allowed
    policy.save()


def follow_country(firm: Organisation) -> None:
    """Branding that was never saved follows it already."""
    branding = Branding.objects.filter(firm=firm).first()
    if branding and (country := firm.home_country):
        branding.paper = country.paper
        branding.units = branding.units and country.system
        branding.save()
