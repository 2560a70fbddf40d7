"""Where the search box looks. Each place starts from what the user may see."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from core.paging import containing
from core.searching import matching
from equipment.models import Item
from labweights.custody import jobs_of
from labweights.models import Balance, Container, Medium
from projects.models import Facility, Programme, Source
from reports.models import Report

SHOWN = 10
_FIRST = slice(SHOWN + 1)


@dataclass(frozen=True)
class Hit:
    name: str
    detail: str
    url: str


def _programmes(user: User, text: str) -> Iterator[Hit]:
    found = Programme.visible_to(user).filter(containing(text, "code", "title"))
    for each in found.order_by("-id")[_FIRST]:
        yield Hit(str(each), str(each.facility), each.get_absolute_url())


def _facilities(user: User, text: str) -> Iterator[Hit]:
    found = Facility.visible_to(user).filter(containing(text, "name", "address", "permit"))
    for each in found[_FIRST]:
        yield Hit(each.name, str(each.client), each.get_absolute_url())


def _sources(user: User, text: str) -> Iterator[Hit]:
    found = Source.visible_to(user).filter(containing(text, "name", "unit_id"))
    for each in found.select_related("facility")[_FIRST]:
        yield Hit(each.name, str(each.facility), each.facility.get_absolute_url())


def _organisations(user: User, text: str) -> Iterator[Hit]:
    for each in Organisation.visible_to(user).filter(containing(text, "name"))[_FIRST]:
        yield Hit(each.name, each.get_kind_display(), each.get_absolute_url())


def _equipment(user: User, text: str) -> Iterator[Hit]:
    for each in Item.visible_to(user).filter(containing(text, "code", "description"))[_FIRST]:
        yield Hit(str(each), each.description, each.get_absolute_url())


def _samples(user: User, text: str) -> Iterator[Hit]:
    visible = Container.objects.filter(programme__in=Programme.visible_to(user))
    found = matching(visible, text, "label", "medium__code")
    for each in found.select_related("programme").order_by("-id")[_FIRST]:
        yield Hit(each.label, str(each.programme), reverse("samples", args=[each.programme_id]))


def _reports(user: User, text: str) -> Iterator[Hit]:
    found = Report.visible_to(user).filter(containing(text, "issued_as")).defer("findings")
    for each in found[_FIRST]:
        programme = each.programme
        portal = reverse("portal-facility", args=[programme.facility_id])
        url = each.get_absolute_url() if user.can(Can.READ, programme.firm_id) else portal
        yield Hit(each.number, f"{programme.facility}; {each.standing}", url)


def _jobs(user: User, text: str) -> Iterator[Hit]:
    """Finds a lab's jobs by number only, since searching titles would reveal the client."""
    for each in jobs_of(user).filter(containing(text, "code")).order_by("-id")[_FIRST]:
        yield Hit(f"Job {each.code}", str(each.firm), reverse("job", args=[each.pk]))


def _media(user: User, text: str) -> Iterator[Hit]:
    for each in Medium.visible_to(user).filter(containing(text, "code"))[_FIRST]:
        yield Hit(each.code, each.get_kind_display(), each.get_absolute_url())


def _containers(user: User, text: str) -> Iterator[Hit]:
    found = Container.visible_to(user).filter(containing(text, "label"))
    for each in found.select_related("programme").order_by("-id")[_FIRST]:
        yield Hit(each.label, f"Job {each.programme.code}", reverse("container", args=[each.pk]))


def _balances(user: User, text: str) -> Iterator[Hit]:
    for each in Balance.visible_to(user).filter(containing(text, "code"))[_FIRST]:
        yield Hit(each.code, str(each.lab), each.get_absolute_url())


_PLACES: dict[str, Callable[[User, str], Iterator[Hit]]] = {
    "Programmes": _programmes,
    "Reports": _reports,
    "Facilities": _facilities,
    "Sources": _sources,
    "Clients and labs": _organisations,
    "Equipment": _equipment,
    "Samples": _samples,
    "Lab jobs": _jobs,
    "Filters and beakers": _media,
    "Containers in the lab": _containers,
    "Balances": _balances,
}


def search(user: User, text: str) -> dict[str, list[Hit]]:
    """Hits by place. Each gives up to `SHOWN` + 1, so the page can tell that there are more."""
    return {title: hits for title, place in _PLACES.items() if (hits := list(place(user, text)))}
