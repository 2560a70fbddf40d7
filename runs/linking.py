"""Keeps a sheet's links to the register in step with what is picked and typed on it."""

import copy
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any

from equipment.models import Calibration, Item
from labweights.models.weighings import today_at
from methods.framework.criteria import NOZZLE_ROUNDNESS
from methods.quantities.units import Quantity
from runs import equipment
from runs.equipment import copied_to, input_at, meaning_of, set_value, value_at
from runs.models import Run

Document = dict[str, Any]

# A run has one item of each of these sorts, if its method's sheet has the input.
SINGLE = {
    "meter_box": "meter_factor",
    "nozzle": "nozzle_diameter",
    "pitot": "pitot_coefficient",
    "field_balance": "calibration.field_balance_weight",
}
STANDARDS = ("reference_meter", "critical_orifice")
# To type another value in one of these inputs is to say that the item was changed.
_NAMED_BY = {"meter_box": "meter_id", "nozzle": "nozzle_diameter"}


class Linker:
    """Changes `run.sheet`, and saves nothing.

    `untouched` is the sheet as its user saw it before typing. An item's values replace those,
    and never one that has just been typed.
    """

    def __init__(self, run: Run, untouched: Document | None = None) -> None:
        self.run = run
        self.untouched = copy.deepcopy(run.sheet) if untouched is None else untouched
        firm = run.test.programme.firm
        self.items = Item.by_code(firm)
        self.day: date = equipment.day_of(run) or today_at(firm)

    def codes(self, sort: str = "") -> list[str]:
        return [each["id"] for each in self._records() if sort in ("", each["type"])]

    def linked(self, sort: str) -> list[Item]:
        found = (self.items.get(code) for code in self.codes(sort))
        return [item for item in found if item and item.sort == sort]

    def in_service(self, codes: Iterable[str]) -> list[Item]:
        return [item for code in codes if (item := self.items.get(code)) and item.available]

    def sorts(self) -> list[str]:
        return list(dict.fromkeys(each["type"] for each in self._records()))

    def takes(self, sort: str) -> bool:
        return bool(input_at(self.run, SINGLE[sort])) if sort in SINGLE else sort not in STANDARDS

    def link(self, sort: str, items: Sequence[Item], *, afresh: bool = False) -> None:
        """These items, in place of the sheet's others of their sort.

        `afresh` drops the checks of the meter that were applied from the register.
        """
        run, typed, old = self.run, self.run.sheet, self._records(sort)
        same = {item.code for item in items} == set(self.codes(sort))
        checks = self._applied_checks(items[0], old[0]) if same and old and not afresh else ()
        probe, replaced = Run(test=run.test, sheet=typed | {"equipment": old}), self.linked(sort)
        if sort == "meter_box" and items and old and not same:
            probe.sheet["meter_id"] = old[0]["id"]  # so that its checks leave with it
        sheet = equipment.equipped(probe, self.day, items, *checks)
        records, was_copied = sheet.pop("equipment", []), copied_to(probe.sheet)
        offered = copied_to({"equipment": records})
        for key in {*offered, *was_copied, *equipment.METER_CHECKS}:
            if not (value := value_at(typed, key)) or self._is_of(items, key, value, offered):
                continue
            if same:
                stands = value != was_copied.get(key)
            else:
                left_over = self._is_of(replaced, key, value, {key})
                stands = not left_over and value != value_at(self.untouched, key)
            if stands:
                set_value(sheet, key, value)
        self._put(sheet, sort, records)

    def unlink(self, sort: str) -> None:
        """The values stay, as if they had been typed."""
        self._put(self.run.sheet, sort, [])

    def add(self, items: Sequence[Item]) -> None:
        for sort in dict.fromkeys(item.sort for item in items if self.takes(item.sort)):
            added = [item for item in items if item.sort == sort]
            self.link(sort, added[-1:] if sort in SINGLE else [*self.linked(sort), *added])

    def take_kit(self, codes: Collection[str], *, leaving: Collection[str] = ()) -> None:
        """Its nozzle is left in the box if the sheet has one of another size."""
        items = [item for item in self.in_service(codes) if self.takes(item.sort)]
        for sort in dict.fromkeys([*(item.sort for item in items), *self.sorts()]):
            own = [item for item in items if item.sort == sort]
            if sort == "nozzle":
                own = [] if self.codes(sort) else list(filter(self._could_be_fitted, own))
            if sort in SINGLE:
                own = own if len(own) == 1 else []
            if sort in leaving or {item.code for item in own} == set(self.codes(sort)):
                continue
            if own or sort not in SINGLE:
                self.link(sort, own)

    def redate(self) -> None:
        """Calibrations go by the run's date, which a new sheet does not have at first."""
        for sort in self.sorts():
            items, records = self.linked(sort), self._records(sort)
            moved = any(each["chosen_for"] != str(self.day) for each in records)
            if moved and len(items) == len(records):
                self.link(sort, items)

    def follow_names(self, before: Document, *, leaving: Collection[str] = ()) -> None:
        """Another diameter is another nozzle, and another ID another meter box."""
        for sort, key in _NAMED_BY.items():
            typed = self._meaning(key, self.run.sheet)
            if sort in leaving or not typed or typed == self._meaning(key, before):
                continue
            if not any(self.is_named(item) for item in self.linked(sort)):
                self.link_by_name(sort)

    def link_by_name(self, sort: str, preferred: str = "") -> None:
        """To the one item that the sheet's diameter or ID names, or else to none."""
        key = _NAMED_BY[sort]
        name = value_at(self.run.sheet, key)
        if not name or not self.takes(sort):
            return
        named = [i for i in self.in_service(self.items) if i.sort == sort and self.is_named(i)]
        named = [item for item in named if item.code == preferred] or named
        if len(named) == 1:
            self.link(sort, named)
        elif self.codes(sort):
            self.link(sort, [])
            set_value(self.run.sheet, key, name)

    def is_named(self, item: Item) -> bool:
        """Whether the sheet's diameter or ID is this item's. True for an item that has neither."""
        if (key := _NAMED_BY.get(item.sort)) is None:
            return True
        typed = self._meaning(key, self.run.sheet)
        if item.sort == "meter_box":
            return typed.casefold() == item.code.casefold()
        calibration = item.calibration_on(self.day) or next(iter(item.standing()), None)
        return typed == self._meaning(key, calibration.factors if calibration else {})

    def is_contradicted(self, item: Item) -> bool:
        """Whether the diameter or ID of some other item was typed beside this one."""
        key = _NAMED_BY.get(item.sort, "")
        value = value_at(self.run.sheet, key)
        if not value or value == value_at(self.untouched, key):
            return False
        return not (self.is_named(item) or self._is_of([item], key, value, {key}))

    def drop_values_of(self, item: Item) -> None:
        sheet = self.run.sheet = copy.deepcopy(self.run.sheet)
        for key in {key for each in item.standing() for key in each.factors}:
            if self._is_of([item], key, value_at(sheet, key), {key}):
                set_value(sheet, key, None)

    def _could_be_fitted(self, nozzle: Item) -> bool:
        """A plan's usual size stands for any nozzle that measures as near to it as this."""
        typed, calibration = self.run.sheet.get("nozzle_diameter"), nozzle.calibration_on(self.day)
        if not typed or calibration is None:
            return not typed
        apart = Quantity.parse(typed).si - Quantity.parse(calibration.factors["nozzle_diameter"]).si
        return abs(float(apart)) <= float(NOZZLE_ROUNDNESS.value or 0)

    def _is_of(self, items: Iterable[Item], key: str, value: Any, offered: Collection[str]) -> bool:
        """A kept page may show an item's value from an older calibration than the run's."""
        own = (each.factors.get(key) for item in items for each in item.standing())
        meanings = (meaning_of(self.run, key, each) for each in own if each)
        return key in offered and meaning_of(self.run, key, value) in meanings

    def _meaning(self, key: str, sheet: Document) -> str:
        return meaning_of(self.run, key, value_at(sheet, key))

    def _records(self, sort: str = "") -> list[Document]:
        return [each for each in self.run.sheet.get("equipment", []) if sort in ("", each["type"])]

    def _put(self, sheet: Document, sort: str, records: list[Document]) -> None:
        kept = [each for each in self._records() if each["type"] != sort] + records
        sheet = {key: value for key, value in sheet.items() if key != "equipment"}
        order = list(SINGLE)
        kept.sort(
            key=lambda each: order.index(each["type"]) if each["type"] in order else len(order)
        )
        self.run.sheet = sheet | ({"equipment": kept} if kept else {})

    def _applied_checks(self, item: Item, record: Document) -> list[Calibration | None]:
        return [
            next((c for c in reversed(made) if str(c.day) == record.get(name)), None)
            for name, made in (
                ("field_checked", equipment.field_checks(item, self.day)),
                ("post_checked", equipment.post_test_checks(item, self.day)),
            )
        ]
