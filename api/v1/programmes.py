from django.db.models import Q, QuerySet
from rest_framework.request import Request

from accounts.access import Can
from accounts.models import Organisation
from api.forms import valid
from api.listing import by_flag, by_id, by_search, by_text
from api.operations import Records, RecordsWithHistory, at, operation
from api.shapes import Json, Reference, columns, flag, many, shape, shapes, text, whole
from projects.forms import AlertForm, ProgrammeForm
from projects.models import Alert, Facility, Programme
from runs.transfers.testfiles import import_test_file

PROGRAMME = shapes(
    "Programme",
    fixed={"facility": Reference(Facility.visible_to)},
    editable={
        "code": text("The job number.", max_length=30),
        "lab": Reference(Organisation.visible_to),
        **columns(Programme, "title", "purpose"),
    },
    derived={"firm": whole(), "frozen": flag("It is signed, so nothing in it can change.")},
)
TEST_FILE = {
    "type": "object",
    "description": "A test file, as `fluebook calc` reads it.",
    "required": ["format", "method", "runs"],
    "properties": {
        "format": {"type": "string"},
        "method": {"type": "string"},
        "runs": {"type": "array", "items": {"type": "object"}},
    },
}
IMPORTED = shape(
    "ImportedTest", test=whole(), remarks=many(text(), help_text="What is not as the file had it.")
)
ALERT = shapes(
    "Alert",
    fixed={},
    editable={"response": text("What was done about it.", max_length=2000, allow_blank=True)},
    derived={"programme": whole(), "text": text()},
)


class Programmes(RecordsWithHistory[Programme]):
    """A programme is one visit to a facility, and has one report."""

    tag, one, several = "Programmes", "a programme", "programmes"
    shown, history_scope = PROGRAMME.shown, "programme"
    filters = {
        "firm": by_id("firm"),
        "facility": by_id("facility"),
        "code": by_text("code"),
        "frozen": by_flag(Q(frozen=True)),
        "search": by_search("code", "title"),
    }

    def visible(self) -> QuerySet[Programme]:
        return Programme.visible_to(self.user)

    @operation("Add a programme", takes=PROGRAMME.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        facility = self.given.pop("facility")
        self.require(Can.PLAN, facility.firm_id)
        return self._save(Programme(firm=facility.firm, facility=facility))

    @operation("Change a programme", takes=PROGRAMME.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        programme = self.find(pk)
        self.require(Can.PLAN, programme.firm_id)
        self.hold_to_version(programme)
        return self._save(programme)

    def _save(self, programme: Programme) -> Json:
        form = valid(lambda data: ProgrammeForm(data, instance=programme), self.given)
        return self.show(form.save().pk)

    @at("post", "import-test")
    @operation("Add a test from a test file", takes=TEST_FILE, gives=IMPORTED, status=201)
    def import_test(self, request: Request, pk: str) -> Json:
        """It gets a new source. Its weighings count as made elsewhere, for the lab to release."""
        programme = self.find(pk)
        self.require(Can.PLAN, programme.firm_id)
        imported = import_test_file(request.body, programme)
        return {"test": imported.test.pk, "remarks": imported.remarks}


class Alerts(Records[Alert]):
    """Something behind a signed report has gone wrong, such as a weighing that is now void."""

    tag, one, several = "Programmes", "an alert", "alerts"
    shown = ALERT.shown
    filters = {"programme": by_id("programme"), "answered": by_flag(~Q(response=""))}

    def visible(self) -> QuerySet[Alert]:
        return Alert.visible_to(self.user)

    @operation("Answer an alert", takes=ALERT.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        alert = self.find(pk)
        self.require(Can.DRAFT, alert.programme.firm_id)
        self.hold_to_version(alert)
        return self.show(valid(lambda data: AlertForm(data, instance=alert), self.given).save().pk)
