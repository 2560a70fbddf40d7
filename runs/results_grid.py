"""An outside lab's net masses, by container or as each run's whole catch."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.http import HttpRequest

from core.cells import Cell
from labweights.forms.grid import Row
from labweights.models import Container, HandOver
from labweights.recovery import free_label
from labweights.report_text import Sought, read_report
from methods.schema.inputs import Choice
from methods.schema.roles import CATCH, CORRECTED_CATCH
from projects.models import Programme
from runs.containers import take_out
from runs.models import Run
from runs.sample_grid import Part, SampleGrid, SampleRow

_BASIS = Choice(
    "Is the blank subtracted?",
    {CATCH: "Blank not subtracted", CORRECTED_CATCH: "Blank already subtracted"},
)


def _has_finals(container: Container) -> bool:
    weighings = container.medium.weighings.all() if container.medium else ()
    in_book = any(each.stage == "final" and not each.void_reason for each in weighings)
    return in_book or "final" in container.elsewhere


class ResultsGrid(SampleGrid):
    def __init__(self, programme: Programme, data: Mapping[str, Any] | None) -> None:
        received = programme.hand_overs.filter(step=HandOver.Step.RECEIVED)
        self._received = set(received.values_list("container", flat=True))
        super().__init__(programme, data)
        for part in self.parts:
            if not part.test.method.run.wholes:
                part.remark = part.test.method.run.why_no_whole(CATCH)
            for row in part.rows:
                if data is not None and row.role.parts and row.has("net"):
                    self._read_whole(part, row)

    def laid_out(self, rows: Iterable[Row]) -> Iterator[tuple[Row, list[Cell | None]]]:
        """A whole catch's choice of basis stands in the nearest column that its row leaves free."""
        names = [name for name, _, _ in self.columns]
        for row, cells in super().laid_out(rows):
            if "basis" in row.cells:
                cells[names.index("transport" if "transport" in names else "label")] = row.cells[
                    "basis"
                ]
            yield row, cells

    def _rows_of(self, part: Part, run: Run) -> Iterator[SampleRow]:
        rows = list(super()._rows_of(part, run))
        yield from rows
        wholes = part.test.method.run.wholes
        use = next((u for u in run.uses.all() if any(w.key == u.key for w in wholes)), None)
        if use:
            (row,) = self._stored_row(part, use.container.role, use.container, "")
        elif wholes and not any(self._is_the_labs(each.container) for each in rows):
            row = self._new_row(part, wholes[0], [run], "")
        else:
            return
        row.name, row.heading = f"r{run.pk}.whole", f"{run}: or the whole catch"
        row.title = f"{run}: Whole catch" + (f" of {part.test}" if self.parts[1:] else "")
        parts = (each.role.phrase for each in rows if row.role.stands_for(each.role.key))
        row.note = " + ".join(dict.fromkeys(parts))
        yield row

    def _is_the_labs(self, container: Container) -> bool:
        return _has_finals(container) or container.pk in self._received

    def _open(self, row: SampleRow) -> None:
        container = row.container
        if row.role.parts:
            self.open_boxes(row, ["net"])
            row.wanted = row.has("net")
            if row.test.method.run.wholes[1:]:
                basis = Cell(f"{row.name}.basis", _BASIS, container.lab.zone)
                stored = container.role_key if container.pk else ""
                basis.text = (self.data or {}).get(basis.name, stored)
                row.cells["basis"] = basis
        elif self._is_the_labs(container):
            row.note, row.wanted = f"{container.label} is already in the lab's records.", False
        else:
            kept = container.sample
            inputs = [n for n in row.role.inputs if n != "detection_limit" or n in kept]
            self.open_boxes(row, self._columns_of(row, inputs))
            row.wanted = bool(container.pk) or any(map(row.has, row.cells.keys() - {"label"}))

    def _read_whole(self, part: Part, row: SampleRow) -> None:
        if basis := row.cells.get("basis"):
            key = basis.read()
            if key is None:
                row.refuse("basis", "Say whether the lab has subtracted the blank from this mass.")
            elif key != row.container.role_key:
                row.container.role_key = key
                row.changed.add("basis")
        for each in part.rows:
            within = row.runs[0] in each.runs and row.role.stands_for(each.role.key)
            if within and (each.has("net") or _has_finals(each.container)):
                row.refuse("net", "Give the whole catch or its containers' masses, not both.")

    def ask_for_volumes(self) -> None:
        """Without them a blank that was weighed would quietly correct nothing."""
        for part in self.parts:
            blanks = [r for r in part.rows if r.role.blank and "volume" in r.cells and r.has("net")]
            for run in part.runs:
                own = [row for row in part.rows if run in row.runs]
                whole = next((row for row in own if row.role.parts and row.has("net")), None)
                if whole and whole.container.role_key == CORRECTED_CATCH:
                    continue
                if not any(run in each.runs for each in blanks):
                    continue
                for row in own:
                    summed = whole and whole.role.stands_for(row.role.key) and not row.role.optional
                    if (
                        "volume" in row.cells
                        and not row.has("volume")
                        and (summed or row.has("net"))
                    ):
                        row.refuse("volume", "The blank is worked from this volume. Give it.")

    @property
    def has_changes(self) -> bool:
        emptied = (row.role.parts and row.container.pk and not row.wanted for row in self.rows)
        return any(row.changed or row.spread for row in self.rows) or any(emptied)

    @property
    def new_doubts(self) -> int:
        """Unusual values that were typed just now, and so have not been looked at twice."""
        return sum(
            bool(cell.warning) and name in row.changed
            for row in self.rows
            for name, cell in row.cells.items()
        )

    def fill_from(self, text: str) -> tuple[int, list[str]]:
        """Returns how many masses were found, and why any line that names a sample was not read."""
        rows = {row.name: row for row in self.rows if "net" in row.cells}
        sought = [
            Sought(
                name,
                [row.cells[each].text for each in ("label", "medium") if row.has(each)],
                None if row.role.blank else [run.label for run in row.runs],
                "Whole catch" if row.role.parts else row.role.label,
            )
            for name, row in rows.items()
        ]
        found, unread = read_report(text, sought)
        for row in self.rows:
            for cell in row.cells.values():
                cell.error = ""
        for name, values in found.items():
            for column, value in values.items():
                if box := rows[name].cells.get(column):
                    box.text, box.warning = value, ""
        return len(found), unread

    def save(self, request: HttpRequest) -> int:
        taken = {row.container.label for row in self.rows}
        for row in self.rows:
            if row.wanted:
                row.container.sent_out = True
            if row.wanted and not row.container.label:
                wanted = f"{self.programme.code}-{row.runs[0].label}-catch"
                taken.add(label := free_label(self.programme, wanted, taken))
                row.container.label = label
        wholes = [row for row in self.rows if row.role.parts and row.container.pk]
        added = super().save(request)
        for row in wholes:
            use = row.container.uses.get()
            if not row.wanted:
                take_out(use)
            elif use.key != row.container.role_key:
                use.key = row.container.role_key
                use.save()
        return added
