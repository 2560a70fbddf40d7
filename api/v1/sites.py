"""Facilities and their sources."""

from django.db.models import QuerySet
from rest_framework.request import Request

from accounts.access import Can
from accounts.models import Organisation, User
from accounts.roles import Kind
from api.documents import doubts_in, patched
from api.errors import invalid
from api.forms import valid
from api.listing import by_id, by_search
from api.operations import Records, RecordsWithHistory, operation
from api.shapes import (
    Json,
    Reference,
    archived,
    columns,
    document,
    doubts,
    many,
    shape,
    shapes,
    whole,
)
from methods.schema.testfile import MeasuredSite, Plan
from projects.forms import FacilityForm, ScheduledSourceForm
from projects.models import Facility, Source, StackTest


def _clients_of(user: User) -> QuerySet[Organisation]:
    return Organisation.visible_to(user).filter(kind=Kind.CLIENT)


FACILITY = shapes(
    "Facility",
    fixed={"client": Reference(_clients_of)},
    editable=columns(
        Facility,
        "name",
        "timezone",
        "address",
        "mailing_address",
        "permit",
        "frs_number",
        "official",
        "official_email",
    ),
    derived={"firm": whole(), **archived()},
)
SOURCE = shapes(
    "Source",
    fixed={"facility": Reference(Facility.visible_to)},
    editable={
        **columns(
            Source, "name", "unit_id", "scc", "description", "fuel", "controls", "permitted_rate"
        ),
        "site": document(
            'The test file\'s `stack` and `fuel`: `{"stack": {"diameter": "60 in"}}`.'
        ),
        "requirements": document(
            "The test file's `limits`, `reference` and `permit`, which a new test starts with.",
            required=False,
        ),
        "interval_months": whole(required=False, allow_null=True, help_text="Between tests."),
    },
    derived={"doubts": doubts(), **archived()},
)
_SOURCE_CHANGE = shape(
    "SourceChange",
    **SOURCE.change._declared_fields,
    taken_by=many(
        Reference(StackTest.visible_to),
        required=False,
        max_length=1000,
        help_text="The open tests that take the change. One with no runs always does.",
    ),
)


class Facilities(RecordsWithHistory[Facility]):
    """A facility's history includes that of its sources."""

    tag, one, several = "Facilities", "a facility", "facilities"
    shown, history_scope = FACILITY.shown, "facility"
    filters = {"firm": by_id("firm"), "client": by_id("client"), "search": by_search("name")}

    def visible(self) -> QuerySet[Facility]:
        return Facility.visible_to(self.user)

    @operation("Add a facility", takes=FACILITY.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        firm_id = self.given["client"].managed_by
        self.require(Can.PLAN, firm_id)
        return self._save(Facility(firm_id=firm_id))

    @operation("Change a facility", takes=FACILITY.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        facility = self.find(pk)
        self.require(Can.PLAN, facility.firm_id)
        self.hold_to_version(facility)
        return self._save(facility)

    def _save(self, facility: Facility) -> Json:
        form = valid(lambda data: FacilityForm(self.user, data, instance=facility), self.given)
        return self.show(form.save().pk)


class Sources(Records[Source]):
    tag, one, several = "Facilities", "a source", "sources"
    shown = SOURCE.shown
    filters = {"facility": by_id("facility"), "search": by_search("name", "unit_id")}

    def visible(self) -> QuerySet[Source]:
        return Source.visible_to(self.user)

    def derive(self, record: Source) -> Json:
        return {"doubts": doubts_in(MeasuredSite, record.site, "site")}

    @operation("Add a source", takes=SOURCE.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        facility = self.given.pop("facility")
        self.require(Can.PLAN, facility.firm_id)
        return self._save(Source(facility=facility))

    @operation("Change a source", takes=_SOURCE_CHANGE, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        """Its tests that were never signed take the change, unless `taken_by` says otherwise."""
        source = self.find(pk)
        self.require(Can.PLAN, source.facility.firm_id)
        self.hold_to_version(source)
        return self._save(source)

    def _save(self, source: Source) -> Json:
        source.site = patched(MeasuredSite, source.site, self.given.pop("site", {}), "site")
        limits = self.given.pop("requirements", {})
        source.requirements = patched(Plan, source.requirements, limits, "requirements")
        takers = self.given.pop("taken_by", None)
        if any(test.source_id != source.pk or test.programme.frozen for test in takers or ()):
            raise invalid("taken_by", "These must be open tests of this source.")
        valid(lambda data: ScheduledSourceForm(data, instance=source), self.given)
        source.save(taken_by=None if takers is None else [test.pk for test in takers])
        return self.show(source.pk)
