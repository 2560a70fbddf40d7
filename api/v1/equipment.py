"""The firm's register of equipment, and its calibration worksheets."""

from typing import cast

from django.db.models import Q, QuerySet
from rest_framework import serializers
from rest_framework.request import Request

from accounts.access import Can
from api.documents import doubts_in, patched
from api.errors import invalid
from api.forms import valid
from api.listing import by_choice, by_flag, by_id, by_text
from api.operations import Records, RecordsWithHistory, at, operation
from api.shapes import (
    Day,
    Json,
    Reference,
    archived,
    columns,
    document,
    doubts,
    flag,
    note,
    one_of,
    shapes,
    text,
    whole,
)
from api.v1.bench import VOID
from api.v1.organisations import firms_of
from equipment import recording
from equipment.forms import CalibrationForm, ItemForm, VoidForm
from equipment.models import Calibration, Item
from equipment.standing import entry_of
from labweights.models import today_at
from methods.calibration.catalogue import PROCEDURES, procedures_for
from methods.schema.equipment import SORTS
from methods.schema.section import declared

ITEM = shapes(
    "Equipment",
    fixed={
        "firm": Reference(firms_of),
        "type": one_of(SORTS),
        "code": text("As marked on it.", max_length=60),
    },
    editable=columns(Item, "description", "in_service"),
    derived={
        **archived(),
        "state": one_of(
            ("in_calibration", "due_soon", "lapsed", "failed", "not_calibrated", "retired")
        ),
        "calibrated": Day(allow_null=True),
        "due": Day(allow_null=True),
    },
)
CALIBRATION = shapes(
    "Calibration",
    fixed={
        "equipment": Reference(Item.visible_to),
        "procedure": one_of(PROCEDURES),
        "day": Day(),
        "due": Day(required=False, allow_null=True, help_text="The method's longest, if left out."),
        "readings": document("The procedure lists their keys."),
        "note": note("Who made it, and the standards used.", max_length=300),
    },
    editable={},
    derived={
        "passed": flag(),
        "factors": serializers.DictField(child=text(), help_text="By their keys in a run's sheet."),
        "compared_with": whole(allow_null=True, help_text="Of a check: the calibration checked."),
        "void_reason": text(allow_blank=True),
        "doubts": doubts(),
    },
)


class Equipment(RecordsWithHistory[Item]):
    """An item's history includes that of its calibrations."""

    tag, one, several = "Equipment", "an item of equipment", "equipment"
    shown, history_scope = ITEM.shown, "equipment"
    filters = {
        "firm": by_id("firm"),
        "type": by_choice("sort", SORTS),
        "code": by_text("code"),
        "in_service": by_flag(Q(in_service=True)),
    }

    def visible(self) -> QuerySet[Item]:
        return Item.visible_to(self.user).select_related("firm").prefetch_related("calibrations")

    def derive(self, record: Item) -> Json:
        entry = entry_of(record)
        state = entry.state.replace(" ", "_")
        return {
            "type": record.sort,
            "state": state,
            "calibrated": entry.calibrated,
            "due": entry.due,
        }

    @operation("Add an item of equipment", takes=ITEM.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        firm = self.given.pop("firm")
        self.require(Can.RECORD, firm.pk)
        return self._save(Item(firm=firm))

    @operation("Change or retire an item of equipment", takes=ITEM.change, gives=shown)
    def partial_update(self, request: Request, pk: str) -> Json:
        item = self.find(pk)
        self.require(Can.RECORD, item.firm_id)
        self.hold_to_version(item)
        return self._save(item)

    def _save(self, item: Item) -> Json:
        form = valid(lambda data: ItemForm(data, instance=item), self.given, {"sort": "type"})
        return self.show(form.save().pk)


class Calibrations(Records[Calibration]):
    """A worksheet is never changed: a wrong one is voided, and entered again."""

    tag, one, several = "Equipment", "a calibration", "calibrations"
    shown = CALIBRATION.shown
    filters = {
        "equipment": by_id("item"),
        "passed": by_flag(Q(passed=True)),
        "void": by_flag(~Q(void_reason="")),
    }

    def visible(self) -> QuerySet[Calibration]:
        return Calibration.visible_to(self.user)

    def derive(self, record: Calibration) -> Json:
        return {
            "equipment": record.item_id,
            "compared_with": record.checks_id,
            "doubts": doubts_in(record.worksheet.readings, record.readings, "readings"),
        }

    @operation("Enter a calibration worksheet", takes=CALIBRATION.new, gives=shown, status=201)
    def create(self, request: Request) -> Json:
        """One that fails is kept. One that cannot be judged is refused."""
        item, procedure = self.given.pop("equipment"), PROCEDURES[self.given.pop("procedure")]
        self.require(Can.RECORD, item.firm_id)
        if procedure.sort != item.sort:
            fitting = ", ".join(each.id for each in procedures_for(item.sort))
            raise invalid("procedure", f"{item} takes: {fitting}.")
        typed = [name for name in declared(procedure.readings) if name not in procedure.inherited]
        readings = patched(
            procedure.readings, {}, self.given.pop("readings"), "readings", only=typed
        )
        today = today_at(item.firm)
        form = valid(
            lambda data: CalibrationForm(data, None, procedure=procedure, today=today), self.given
        )
        dated = {name: form.cleaned_data.get(name) for name in ("day", "due", "note")}
        return self.show(recording.record(item, procedure, readings, **cast(Json, dated)).pk)

    @at("post", "void")
    @operation("Void a calibration", takes=VOID, gives=shown)
    def void(self, request: Request, pk: str) -> Json:
        """Runs that used it keep their factors, and the firm is alerted."""
        calibration = self.find(pk)
        self.require(Can.RECORD, calibration.item.firm_id)
        calibration.void_reason = valid(VoidForm, self.given).cleaned_data["reason"]
        calibration.save()
        return self.show(pk)
