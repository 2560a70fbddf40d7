"""A three-way merge of a field sheet, box by box. Boxes have the names that the tablet uses."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from core.cells import Cell
from core.section_form import Grid, SectionForm
from runs.offline.rows import Row, filled, name_of, places_of

Values = dict[str, str]


def values_of(sheet: SectionForm) -> Values:
    return {cell.name: cell.value for cell in sheet.cells() if cell.value}


def _rows(grid: Grid) -> list[Row]:
    return [{column: cell.value for column, cell in row.items()} for row in grid.rows]


@dataclass
class Merge:
    """`base` is what the server held when the typing began, and `theirs` what it holds now."""

    base: Mapping[str, str]
    mine: dict[str, Cell]
    theirs: Values = field(default_factory=dict)
    # Boxes of rows that one side renamed or removed while the other changed them.
    contested: set[str] = field(default_factory=set)
    # The tablet's rows in the order to store them, for a table that someone else has reordered.
    orders: dict[str, list[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, base: Mapping[str, str], mine: SectionForm, theirs: SectionForm) -> "Merge":
        """`mine` must have empty rows enough to take those of `theirs`."""
        merge = cls(base, {cell.name: cell for cell in mine.cells()})
        for own, other in zip(mine.blocks, theirs.blocks, strict=True):
            if isinstance(own, Grid) and isinstance(other, Grid):
                merge._align(own, other)
            elif not isinstance(other, Grid):
                merge.theirs |= {cell.name: cell.value for cell in other.cells.values()}
        return merge

    def _align(self, own: Grid, other: Grid) -> None:
        mine, starters = _rows(own), own.spec.starter
        base = [
            {key: self.base.get(cell.name, "") for key, cell in row.items()} for row in own.rows
        ]
        stored = [row for row in _rows(other) if filled(row) and filled(row) not in starters]
        places = places_of(stored, base, mine)
        placed = dict(zip(places, stored, strict=True))
        for place, cells in enumerate(own.rows):
            was, now = base[place], mine[place]
            # A starter row is on every form, and is not stored until it has a reading.
            absent = was if filled(was) in starters else dict.fromkeys(cells, "")
            theirs = placed.get(place, absent)
            self.theirs |= {cell.name: theirs[key] for key, cell in cells.items()}
            if was not in (now, theirs) and name_of(now) != name_of(theirs):
                self.contested |= {cell.name for cell in cells.values()}
        if places != sorted(places):
            self.orders[own.name] = places + [n for n in range(len(mine)) if n not in placed]

    def sort(self) -> tuple[set[str], set[str], set[str]]:
        """The boxes that differ: changed on the tablet alone, on the server alone, and on both."""
        outgoing, incoming, conflicts = set(), set(), set()
        for name, cell in self.mine.items():
            was, theirs = self.base.get(name, ""), self.theirs[name]
            if cell.value == theirs:
                continue
            if name in self.contested or was not in (cell.value, theirs):
                conflicts.add(name)
            elif was == theirs:
                outgoing.add(name)
            else:
                incoming.add(name)
        return outgoing, incoming, conflicts

    def their_text(self, name: str) -> str:
        return self.mine[name].text_for(self.theirs[name])

    def units(self, names: Iterable[str]) -> Values:
        pickers = (self.mine[name].unit for name in names)
        return {picker.name: picker.chosen for picker in pickers if picker}

    def stored_name(self, name: str) -> str:
        for table, order in self.orders.items():
            place, _, rest = name.removeprefix(f"{table}.").partition(".")
            if name.startswith(f"{table}.") and place.isdecimal():
                return f"{table}.{order.index(int(place))}.{rest}"
        return name
