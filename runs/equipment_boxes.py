"""The boxes at the head of a field sheet that pick its kit and its items from the register."""

from collections.abc import Mapping
from typing import Any

from core.cells import Cell
from core.section_form import Fields
from equipment.kits import kit_of
from equipment.models import Item
from equipment.standing import described
from methods.schema.equipment import SORTS
from methods.schema.inputs import Choice
from runs.equipment import copied_to, equipped
from runs.linking import SINGLE, Linker
from runs.models import Run

Document = dict[str, Any]

_GROUP = "register"


class EquipmentBoxes:
    """They are cells like any other, so the tablet keeps and merges them. A box left out of what
    was sent keeps its value."""

    def __init__(self, run: Run, data: Mapping[str, Any] | None) -> None:
        self._linker = linker = Linker(run)
        self._kits = {kit.name: kit for kit in run.test.programme.firm.kits.all()}
        others = [
            f"{SORTS[sort]} {code}"
            for sort in linker.sorts()
            if sort not in SINGLE
            for code in linker.codes(sort)
        ]
        also = f"Also: {', '.join(others)}. " if others else ""
        help = f"{also}For an item that is not listed, press “Save and add equipment”."
        self.block = Fields("Equipment from the register", help, (_GROUP,))
        self._cells = self.block.cells
        self._data = data or {}
        kit = kit_of(self._kits.values(), linker.codes())
        self._offer("kit", "Kit", {name: name for name in self._kits}, kit.name if kit else "")
        for sort in filter(linker.takes, SINGLE):
            linked = linker.codes(sort)
            options = {code: code for code in linked} | {
                code: described(item, linker.day)
                for code, item in linker.items.items()
                if item.sort == sort and (item.available or code in linked)
            }
            self._offer(sort, SORTS[sort], options, next(iter(linked), ""))

    def _offer(self, key: str, label: str, options: dict[str, str], held: str) -> None:
        name = f"{_GROUP}.{key}"
        if options:
            cell = Cell(name, Choice(label, options), self._linker.run.test.zone)
            cell.text = self._data.get(name, held)
            cell.read()
            self._cells[key] = cell

    def for_script(self) -> Document:
        """What each choice puts in the other boxes, so that guidance has it with no network."""
        linker, blank = self._linker, Run(test=self._linker.run.test)
        offered = {
            cell.name: [linker.items[code] for code in cell.spec.options if code in linker.items]
            for sort, cell in self._cells.items()
            if sort in SINGLE and isinstance(cell.spec, Choice)
        }
        values = {
            name: {item.code: _factors(blank, linker, item) for item in items}
            for name, items in offered.items()
        }
        kits = {
            name: {
                box: codes[0]
                for box, items in offered.items()
                if len(codes := [item.code for item in items if item.code in kit.codes]) == 1
            }
            for name, kit in self._kits.items()
        }
        return {"values": values, "kits": kits}

    def apply(self, linker: Linker, before: Document, *, scripted: bool) -> None:
        """`scripted` says that the page has already put a kit's items in their boxes."""
        held = kit_of(self._kits.values(), linker.codes())
        settled = set()
        for sort, cell in self._cells.items():
            code = cell.value
            if sort not in SINGLE or code == next(iter(linker.codes(sort)), ""):
                continue
            if item := linker.items.get(code):
                settled.add(sort)
                if linker.is_contradicted(item):
                    linker.drop_values_of(item)
                    linker.link_by_name(sort)
                else:
                    linker.link(sort, [item])
            else:
                linker.unlink(sort)
        kit = self._kits.get(self._cells["kit"].value) if "kit" in self._cells else None
        if kit and kit != held:
            shown = {sort for sort, cell in self._cells.items() if scripted and cell.value}
            linker.take_kit(kit.codes, leaving=settled | shown)
        linker.follow_names(before, leaving=settled)
        for sort in self._cells.keys() & SINGLE.keys() - settled:
            for item in filter(linker.is_contradicted, linker.linked(sort) if scripted else ()):
                linker.link_by_name(item.sort)


def _factors(blank: Run, linker: Linker, item: Item) -> dict[str, str]:
    """Without a day's check, since the page does not know the run's day."""
    copied = copied_to(equipped(blank, linker.day, [item]))
    return {key: value for key, value in copied.items() if not key.endswith("balance_reading")}
