from django.db.models import QuerySet
from rest_framework.request import Request

from accounts.access import Can
from accounts.forms import OrganisationForm
from accounts.models import Organisation, User
from accounts.roles import Kind, Role
from api.errors import invalid
from api.forms import valid
from api.listing import by_choice, by_id, by_search
from api.operations import RecordsWithHistory, Routes, operation
from api.shapes import (
    Json,
    Reference,
    archived,
    columns,
    fill,
    many,
    one_of,
    shape,
    shapes,
    text,
    whole,
)

ME = shape(
    "Me",
    id=whole(),
    name=text(),
    email=text(),
    memberships=many(
        shape(
            "Membership",
            organisation=whole(),
            name=text(),
            kind=one_of(Kind.values),
            role=one_of(Role.values),
        )()
    ),
)


def firms_of(user: User) -> QuerySet[Organisation]:
    return Organisation.visible_to(user).filter(kind=Kind.FIRM)


def labs_of(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=user.where_can(Can.WEIGH))


ORGANISATION = shapes(
    "Organisation",
    fixed={
        "kind": one_of(Kind.values, help_text="A lab or a client can be added; a firm cannot."),
        "firm": Reference(firms_of, allow_null=True, help_text="Of a lab or a client."),
    },
    editable=columns(Organisation, "name", "address", "contact", "timezone"),
    derived=archived(),
)


class Me(Routes):
    tag = "Organisations"

    @operation("Read the token's user, with their roles", gives=ME)
    def read(self, request: Request) -> Json:
        held = self.user.memberships.select_related("organisation").order_by("pk")
        memberships = [
            {
                "organisation": each.organisation_id,
                "name": each.organisation.name,
                "kind": each.organisation.kind,
                "role": each.role,
            }
            for each in held
        ]
        return fill(ME, self.user, memberships=memberships)


class Organisations(RecordsWithHistory[Organisation]):
    """Your firms, with their labs and clients. `/me/` names the lab or client that you are in."""

    tag, one, several = "Organisations", "an organisation", "organisations"
    shown, history_scope = ORGANISATION.shown, "organisation"
    filters = {
        "kind": by_choice("kind", Kind.values),
        "firm": by_id("firm"),
        "search": by_search("name"),
    }

    def visible(self) -> QuerySet[Organisation]:
        return Organisation.visible_to(self.user)

    @operation("Add a lab or a client", takes=ORGANISATION.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        firm, kind = self.given.pop("firm"), self.given.pop("kind")
        if firm is None or kind == Kind.FIRM:
            raise invalid("firm" if firm is None else "kind", "Add a lab or a client of a firm.")
        self.require(Can.PLAN, firm.pk)
        return self._save(Organisation(kind=kind, firm=firm, timezone=firm.timezone))

    @operation("Change an organisation", takes=ORGANISATION.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        organisation = self.find(pk)
        self.require(Can.ADMINISTER, organisation.managed_by)
        self.hold_to_version(organisation)
        return self._save(organisation)

    def _save(self, organisation: Organisation) -> Json:
        form = valid(lambda data: OrganisationForm(data, instance=organisation), self.given)
        return self.show(form.save().pk)
