"""All of a programme's containers on one form: as they are recovered, or as a lab reports them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest

from core.cells import Cell
from labweights.forms.grid import ContainerGrid, Row
from labweights.models import Container
from labweights.recovery import free_labels, note_recovery
from methods.framework.wording import runs_named
from methods.schema.roles import Role
from projects.models import Programme, StackTest
from runs.containers import give_to_test, put_in
from runs.models import Run
from runs.testfile import runs_of


@dataclass(kw_only=True)
class SampleRow(Row):
    """`runs` are those that it serves, or will. Only a row that is `wanted` is saved."""

    test: StackTest
    runs: list[Run]
    role: Role
    wanted: bool = True
    # For a blank: the runs that have none, and whether to give them this one.
    lacking: str = ""
    spread: bool = False


@dataclass
class Part:
    """One test's rows."""

    test: StackTest
    runs: list[Run]
    rows: list[SampleRow] = field(default_factory=list)
    remark: str = ""


class SampleGrid(ContainerGrid):
    """The technician's: each run's containers, and each test's blanks."""

    def __init__(self, programme: Programme, data: Mapping[str, Any] | None) -> None:
        super().__init__(programme, data)
        self._labels = free_labels(programme)
        self._shown: set[int] = set()
        tests = programme.tests.select_related("source")
        parts = (Part(test, runs_of(test)) for test in tests if test.method.roles_for(test.choices))
        self.parts = [part for part in parts if part.runs]
        for part in self.parts:
            for run in part.runs:
                part.rows += self._rows_of(part, run)
            part.rows += self._blanks_of(part)
        for row in self.rows:
            self._open(row)
        if data is not None:
            self.read([row for row in self.rows if row.wanted])

    @property
    def rows(self) -> Sequence[SampleRow]:
        return [row for part in self.parts for row in part.rows]

    @property
    def groups(self) -> list[tuple[str, str, list[tuple[Row, list[Cell | None]]]]]:
        return [
            (str(each.test), each.remark, list(self.laid_out(each.rows))) for each in self.parts
        ]

    def _rows_of(self, part: Part, run: Run) -> Iterator[SampleRow]:
        for role in part.test.method.roles_for(part.test.choices):
            if role.blank:
                continue
            uses = [use for use in run.uses.all() if role.matches(use.key)]
            for use in uses:
                yield from self._stored_row(part, role, use.container, role.label_for(use.key))
            if not uses:
                yield self._new_row(part, role, [run], f"r{run.pk}.{role.key}")

    def _blanks_of(self, part: Part) -> Iterator[SampleRow]:
        for role in part.test.method.roles_for(part.test.choices):
            if not role.blank:
                continue
            uses = [use for run in part.runs for use in run.uses.all() if role.matches(use.key)]
            if not uses:
                yield self._new_row(part, role, part.runs, f"t{part.test.pk}.{role.key}")
            served = {use.run_id for use in uses}
            lacking = [run.label for run in part.runs if run.pk not in served]
            for use in uses:
                for row in self._stored_row(part, role, use.container, role.label_for(use.key)):
                    row.lacking = runs_named(lacking) if lacking else ""
                    row.spread = bool(lacking) and f"{row.name}.spread" in (self.data or {})
                    yield row

    def _stored_row(
        self, part: Part, role: Role, container: Container, label: str
    ) -> Iterator[SampleRow]:
        """A container that serves several runs has one row."""
        if container.pk not in self._shown:
            self._shown.add(container.pk)
            container.programme = self.programme
            if container.lab_id == self.programme.lab_id:
                container.lab = self.programme.lab
            runs = [
                r for r in part.runs if any(u.container_id == container.pk for u in r.uses.all())
            ]
            yield self._row(part, role, runs, f"c{container.pk}", container, label)

    def _new_row(self, part: Part, role: Role, runs: list[Run], name: str) -> SampleRow:
        container = Container(
            programme=self.programme,
            lab=self.programme.lab,
            method_id=part.test.method_id,
            role_key=role.key,
            label="" if role.parts else next(self._labels),
        )
        return self._row(part, role, runs, name, container, role.label)

    def _row(
        self, part: Part, role: Role, runs: list[Run], name: str, container: Container, label: str
    ) -> SampleRow:
        where = runs_named([run.label for run in runs])
        heading = f"{label}, {where}" if role.shared else f"{where[0].upper()}{where[1:]}: {label}"
        title = f"{heading} of {part.test}" if self.parts[1:] else heading
        return SampleRow(name, container, heading, title, test=part.test, runs=runs, role=role)

    def _open(self, row: SampleRow) -> None:
        role, container = row.role, row.container
        if container.pk is None:
            # Few tests have every one of the blank filters that their method names.
            usual = not role.optional and not (role.blank and role.medium == "filter")
            row.wanted = usual if self.data is None else f"{row.name}.add" in self.data
        # The lab picks a beaker when the sample reaches it.
        propose = role.medium == "filter" and container.pk is None and row.wanted
        self.open_boxes(row, self._columns_of(row, role.field_inputs), propose)
        if self.data is not None and not row.wanted and row.has("volume"):
            row.refuse("volume", "Tick this row to add it, or empty the box.")

    def _columns_of(self, row: SampleRow, inputs: Sequence[str]) -> list[str]:
        container = row.container
        medium = [] if container.has_imported_weighings else ["medium"]
        from_lot = ("density",) if container.solvent_lot_id else ()
        return ["label", *medium, *(name for name in inputs if name not in from_lot)]

    def save(self, request: HttpRequest) -> int:
        """Returns how many containers it added."""
        self.hold_to_what_was_seen()
        rows = [row for row in self.rows if row.wanted]
        new = [row for row in rows if row.container.pk is None]
        # All are saved first, because placing one changes when the others were sampled.
        for row in rows:
            row.container.save()
        for row in new:
            if not row.role.parts:
                note_recovery(request, row.container)
            if row.role.blank:
                give_to_test(row.test, row.container)
            else:
                put_in(row.runs[0], row.container)
        for row in self.rows:
            if row.spread:
                give_to_test(row.test, row.container)
        return len(new)
