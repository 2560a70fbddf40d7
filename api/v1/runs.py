from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from accounts.access import Can
from api.documents import doubts_in, patched
from api.errors import invalid
from api.forms import valid
from api.listing import by_id, by_text
from api.operations import RecordsWithHistory, at, operation
from api.shapes import (
    Json,
    Reference,
    document,
    doubts,
    many,
    note,
    shape,
    shapes,
    text,
    version,
    whole,
)
from api.v1.containers import containers_of_firm
from core.history import Refused
from labweights.models import Container
from methods.schema.inputs import Text
from projects.models import StackTest
from runs.containers import blanks_to_share, put_in, take_out
from runs.equipment_form import EquipmentForm
from runs.models import Run
from runs.series_checks import save_with_checks
from runs.sheets import objection_to

RUN = shapes(
    "Run",
    fixed={"test": Reference(StackTest.visible_to)},
    editable={
        "label": text("The test file's `id`.", max_length=20),
        "sheet": document(
            "The test file's run, less its `id` and `containers`. The method lists its keys.",
            required=False,
        ),
    },
    derived={
        "containers": serializers.DictField(child=whole(), help_text="IDs, by their keys."),
        "doubts": doubts(),
    },
)
SHARING = shape("SharedContainer", container=Reference(containers_of_firm))
_CODE = "The `code` of an item of equipment."
EQUIPMENT = shape(
    "RunEquipment",
    version=version(),
    meter_box=note(_CODE),
    nozzle=note(_CODE),
    pitot=note(_CODE),
    field_balance=note(_CODE),
    others=many(text(), required=False, help_text="The codes of sensors and other equipment."),
    field_check=whole(required=False, allow_null=True, help_text="A calibration of the meter."),
    post_test_check=whole(required=False, allow_null=True, help_text="A calibration of the meter."),
)
_LABEL = Text("Label", required=True)
_EQUIPMENT_KEYS = {"field_checked": "field_check", "post_checked": "post_test_check"}


class Runs(RecordsWithHistory[Run]):
    tag, one, several = "Runs", "a run", "runs"
    shown, history_scope = RUN.shown, "run"
    filters = {
        "test": by_id("test"),
        "programme": by_id("test__programme"),
        "label": by_text("label"),
    }

    def visible(self) -> QuerySet[Run]:
        return Run.visible_to(self.user).prefetch_related("uses")

    def derive(self, record: Run) -> Json:
        return {
            "containers": {use.key: use.container_id for use in record.uses.all()},
            "doubts": doubts_in(
                record.test.method.run, {"id": record.label, **record.sheet}, "sheet"
            ),
        }

    @operation("Add a run with its field sheet", takes=RUN.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        test = self.given["test"]
        self.require(Can.RECORD, test.programme.firm_id)
        return self._save(Run(test=test))

    @operation("Change a run's field sheet", takes=RUN.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        """In `sheet`, a key that is left out is kept, null removes one, and a list is replaced."""
        run = self._to_record(pk)
        self.hold_to_version(run)
        return self._save(run)

    @at("post", "containers")
    @operation("Share another run's blank or pooled rinse", takes=SHARING, gives=shown)
    def share_container(self, request: Request, pk: str) -> Json:
        run = self._to_record(pk)
        container: Container = self.given["container"]
        roles = run.test.method.roles_for(run.test.choices)
        if not any(container in blanks_to_share(run, role) for role in roles):
            raise invalid("container", "This is not one that the run can share.")
        if run.uses.filter(container=container, of_test=False).exists():
            raise Refused(f"{run} already has {container}.")
        put_in(run, container)
        return self.show(pk)

    @at("delete", "containers/(?P<key>[a-z0-9_-]+)")
    @operation("Take a container out of a run", status=204)
    def remove_container(self, request: Request, pk: str, key: str) -> None:
        """Its filter or beaker, and their weighings, stay in the lab's book."""
        take_out(get_object_or_404(self._to_record(pk).uses, key=key))

    @at("patch", "equipment")
    @operation("Choose a run's equipment", takes=EQUIPMENT, gives=shown)
    def choose_equipment(self, request: Request, pk: str) -> Json:
        """The factors that held on the run's date are copied to its sheet, over what is there."""
        run = self._to_record(pk)
        self.hold_to_version(run)
        valid(lambda data: EquipmentForm(data, run), self.given, _EQUIPMENT_KEYS).save()
        return self.show(pk)

    def _to_record(self, pk: str) -> Run:
        run = self.find(pk)
        self.require(Can.RECORD, run.test.programme.firm_id)
        return run

    def _save(self, run: Run) -> Json:
        test, patch = run.test, self.given.get("sheet", {})
        run.label = self.given.get("label", run.label)
        try:
            _LABEL.read(run.label)
        except ValueError as error:
            raise invalid("label", str(error)) from None
        if "id" in patch:
            raise invalid("sheet.id", "Send this as `label`.")
        if objection := objection_to(run, run.label):
            raise invalid("label", objection)
        stored = {"id": run.label, **run.sheet}
        run.sheet = patched(test.method.run, stored, patch, "sheet", choices=test.choices)
        del run.sheet["id"]
        with transaction.atomic():
            # A program sends each sheet whole, and holds the versions of the others.
            save_with_checks(run, to_empty_sheets=False)
        return self.show(run.pk)
