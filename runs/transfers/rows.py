"""Test file to rows: the inverse of `runs.testfile.build_test_file`."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from labweights.models import Container
from methods import EDITION
from methods.engine import calculate, load
from methods.output.document import describe
from methods.schema.containers import Sample
from methods.schema.disposition import Disposition as FileDisposition
from methods.schema.errors import InputError, Path, Problem
from methods.schema.roles import Role
from methods.schema.section import declared
from methods.schema.testfile import Site
from projects.models import Programme, Source, StackTest
from runs.containers import give_to_test
from runs.models import Disposition, Run, Use

Document = dict[str, Any]
# Given a container that is not yet saved, and the file's medium, drying and weighings for it.
KeepWeighings = Callable[[Container, Document], None]

_LONGEST_LABEL = 60


def part_of(document: Document, names: Iterable[str]) -> Document:
    return {name: document[name] for name in names if name in document}


def free_name(name: str, taken: Collection[str], longest: int) -> str:
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (name[: longest - len(ending)] + ending for ending in endings)
    return next(each for each in names if each not in taken)


def keep_with_container(container: Container, weighed: Document) -> None:
    container.elsewhere = weighed


def _add_dispositions(test: StackTest, file: Document, given: Sequence[FileDisposition]) -> None:
    """Stores the file's dispositions. One with no `found` is tied to the file's own findings."""
    result = describe(calculate(file), test.system, with_working=False)
    pk_of = dict(test.runs.values_list("label", "pk"))
    for each, described in zip(given, result["dispositions"], strict=True):
        Disposition.objects.create(
            test=test,
            check_id=each.check,
            run_pks=[pk_of[label] for label in each.runs],
            found=list(each.found) or described["grounds"] or ["Nothing that it applies to."],
            edition=int(each.edition.value or EDITION) if each.found else EDITION,
            **{
                name: getattr(each, name) for name in ("decision", "reason", "approval", "by", "at")
            },
        )


@dataclass(frozen=True)
class _Written:
    container: Container
    contents: Document
    test: StackTest
    place: str

    def why_not_also(self, run: Run, role: Role, contents: Document) -> str:
        """Why this container cannot also serve the given run and role; empty if it can."""
        made_for = (self.container.method_id, self.container.role_key)
        if not role.shared or made_for != (run.test.method_id, role.key):
            return "and the two cannot be one container"
        if contents != self.contents:
            return "whose readings differ from these"
        if run.uses.filter(container=self.container).exists():
            return "and one run cannot count a container twice"
        return ""


class RowWriter:
    """Only ever adds rows: nothing in a file joins a record that was there before it.

    One writer serves one file, inside a transaction. `relabelled` maps the file's labels to those
    given instead, where the programme had already used them.
    """

    def __init__(self, programme: Programme, keep: KeepWeighings = keep_with_container) -> None:
        Programme.lock_open([programme.pk])
        self._programme, self._keep = programme, keep
        self._taken = set(programme.containers.values_list("label", flat=True))
        self._written: dict[str, _Written] = {}
        self.relabelled: dict[str, str] = {}

    def add_test(
        self, file: Document, source_name: str, inlet: StackTest | None = None, root: Path = ()
    ) -> StackTest:
        method, loaded = load(file, root)
        source = Source.objects.create(
            facility=self._programme.facility, name=source_name, site=part_of(file, declared(Site))
        )
        test = StackTest.objects.create(
            programme=self._programme,
            source=source,
            method_id=method.id,
            inlet=inlet,
            condition=loaded.about.condition,
            units=loaded.about.units or "metric",
            plan=part_of(file, declared(method.plan)),
        )
        for index, (document, read) in enumerate(zip(file["runs"], loaded.runs, strict=True)):
            sheet = {key: each for key, each in document.items() if key not in ("id", "containers")}
            run = Run.objects.create(test=test, label=read.id, sheet=sheet)
            for key, contents in document.get("containers", {}).items():
                path = (*root, "runs", index, "containers", key)
                container = self._container(run, key, read.containers[key].id, contents, path)
                Use.objects.create(run=run, container=container, key=key)
        for blank in Container.objects.filter(uses__run__test=test).distinct():
            if (
                blank.role.blank
                and 1 < len(loaded.runs) == blank.uses.filter(run__test=test).count()
            ):
                give_to_test(test, blank)
        if loaded.dispositions:
            _add_dispositions(test, file, loaded.dispositions)
        return test

    def _container(self, run: Run, key: str, label: str, given: Document, path: Path) -> Container:
        test, role = run.test, run.test.method.role(key)
        contents = {name: value for name, value in given.items() if name != "id"}
        if earlier := self._written.get(label):
            fault = earlier.why_not_also(run, role, contents)
            if not fault:
                return earlier.container
            # An inlet test has its own labels, so a clash with another test only needs a new label.
            if earlier.test == test:
                message = f"“{label}” also labels {earlier.place}, {fault}."
                raise InputError([Problem((*path, "id"), message)])
        container = Container(
            programme=self._programme,
            lab=self._programme.lab,
            method_id=test.method_id,
            role_key=role.key,
            label=free_name(label or f"{test.pk}-{run.label}-{key}", self._taken, _LONGEST_LABEL),
            sample=part_of(contents, declared(Sample)),
        )
        self._keep(container, part_of(contents, (n for n in contents if n not in container.sample)))
        container.save()
        self._taken.add(container.label)
        if label:
            self._written[label] = _Written(container, contents, test, Problem(path, "").location)
            if container.label != label:
                self.relabelled[label] = container.label
        return container
