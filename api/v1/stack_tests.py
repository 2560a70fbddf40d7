from django.db.models import QuerySet
from rest_framework.request import Request

from accounts.access import Can
from api.documents import doubts_in, patched
from api.forms import valid
from api.listing import by_choice, by_id
from api.operations import RecordsWithHistory, operation
from api.shapes import Json, Reference, columns, document, doubts, many, one_of, shapes, whole
from methods.published.registry import METHODS
from methods.schema.errors import InputError, Problem
from methods.schema.testfile import Site
from projects.forms import StackTestForm
from projects.models import Programme, Source, StackTest
from projects.requirements import PARTS, share_of

TEST = shapes(
    "Test",
    fixed={"programme": Reference(Programme.visible_to), "method": one_of(METHODS)},
    editable={
        "source": Reference(Source.visible_to),
        **columns(StackTest, "units", "condition"),
        "inlet": Reference(
            StackTest.visible_to,
            required=False,
            allow_null=True,
            help_text="If this is a control device's outlet: the test at its inlet.",
        ),
        "other_stacks": many(
            whole(), required=False, help_text="The tests to add, for a limit on their total."
        ),
        "plan": document(
            "The test file's `limits`, `reference`, `permit` and `options`.", required=False
        ),
        "site": document(
            "The `stack` and `fuel` that it was run with. They start as its source's.",
            required=False,
        ),
    },
    derived={"doubts": doubts()},
)


class Tests(RecordsWithHistory[StackTest]):
    """A test is of one source, by one method, at one operating condition."""

    tag, one, several = "Tests", "a test", "tests"
    shown, history_scope = TEST.shown, "test"
    filters = {
        "programme": by_id("programme"),
        "source": by_id("source"),
        "method": by_choice("method_id", METHODS),
    }

    def visible(self) -> QuerySet[StackTest]:
        return StackTest.visible_to(self.user)

    def derive(self, record: StackTest) -> Json:
        return {
            "method": record.method_id,
            "doubts": doubts_in(record.method.plan, record.plan, "plan"),
        }

    @operation("Add a test", takes=TEST.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        """If its `plan` has no `limits`, `reference` or `permit`, it takes those of its source."""
        programme = self.given.pop("programme")
        self.require(Can.PLAN, programme.firm_id)
        return self._save(StackTest(programme=programme, method_id=self.given.pop("method")))

    @operation("Change a test, or its limits", takes=TEST.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        test = self._to_plan(pk)
        self.hold_to_version(test)
        return self._save(test)

    @operation("Remove a test that has no runs", status=204)
    def destroy(self, request: Request, pk: str) -> None:
        self._to_plan(pk).remove()

    def _to_plan(self, pk: str) -> StackTest:
        test = self.find(pk)
        self.require(Can.PLAN, test.programme.firm_id)
        return test

    def _save(self, test: StackTest) -> Json:
        patch, method = self.given.pop("plan", {}), test.method
        if test.pk is None and patch.keys().isdisjoint(PARTS):
            test.plan = share_of(method, self.given["source"].requirements)
        test.plan = patched(method.plan, test.plan, patch, "plan")
        reason = f"{method.title} can be held to: {', '.join(method.limitable) or 'no limit'}."
        if unfit := [
            Problem(("plan", "limits", index, "result"), reason)
            for index, limit in enumerate(patch.get("limits") or [])
            if limit["result"] not in method.limitable
        ]:
            raise InputError(unfit)
        site = self.given.pop("site", {})
        valid(lambda data: StackTestForm(data, instance=test), self.given).save()
        if site:  # after the source has given its own
            test.site = patched(Site, test.site, site, "site")
            test.save()
        return self.show(test.pk)
