"""A user's test file as a new test, which must give the results that the file gives."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db import transaction

from core.section_form import MOST_ROWS
from methods.engine import calculate, load
from methods.output.document import describe
from methods.schema.errors import InputError, Path, Problem
from methods.schema.reader import read_json
from projects.models import Programme, StackTest
from runs.testfile import build_test_file, runs_of
from runs.transfers.rows import Document, RowWriter, free_name

_LONGEST_SOURCE_NAME = 150


@dataclass(frozen=True)
class Imported:
    """`remarks` tell the user what is not as the file had it."""

    test: StackTest
    remarks: list[str]


def import_test_file(content: bytes, programme: Programme) -> Imported:
    """Adds the test and the others that it holds, or raises `InputError` and adds nothing."""
    given = read_json(content)
    promised, file = _findings(given), storable(given)
    remarks: list[str] = []
    with transaction.atomic():
        writer = RowWriter(programme)

        def add(part: Document, inlet: StackTest | None, root: Path) -> StackTest:
            about = load(part, root)[1].about
            wanted = about.source or about.title or "Imported source"
            taken = set(programme.facility.sources.values_list("name", flat=True))
            name = free_name(wanted, taken, _LONGEST_SOURCE_NAME)
            remarks.append(f"The file's stack and fuel are in a new source, “{name}”.")
            if about.facility not in ("", programme.facility.name):
                remarks.append(f"The file names another facility, “{about.facility}”.")
            if about.timezone not in ("", programme.facility.timezone):
                remarks.append(f"Times are shown in the facility's zone, not {about.timezone}.")
            return writer.add_test(part, name, inlet, root)

        inlet = add(file["inlet"], None, ("inlet",)) if "inlet" in file else None
        others = enumerate(file.get("other_stacks", ()))
        added = [add(each, None, ("other_stacks", index)).pk for index, each in others]
        test = add(file, inlet, ())
        test.other_stacks = added
        test.save()
        if _findings(build_test_file(test, runs_of(test))) != promised:
            cause = (
                "Stored in this job, the test would not give the file's results and checks. "
                "Check the file's time zone, and that each container has a label."
            )
            raise InputError([Problem((), cause)])
    if changes := ", ".join(f"{old} is now {new}" for old, new in writer.relabelled.items()):
        remarks.append(f"Some labels were already in use here, or too long: {changes}.")
    return Imported(test, list(dict.fromkeys(remarks)))


def storable(value: Any, path: Path = ()) -> Any:
    """Converts a value to the way forms store it: exact numbers as text, and no null keys."""
    match value:
        case dict():
            return {k: storable(v, (*path, k)) for k, v in value.items() if v is not None}
        case list() if len(value) > MOST_ROWS:
            raise InputError([Problem(path, f"A table can have at most {MOST_ROWS} rows.")])
        case list():
            return [storable(each, (*path, index)) for index, each in enumerate(value)]
        case Decimal():
            return str(value)
    return value


def _findings(file: object) -> list[object]:
    """Every number and verdict, without the wording, which may name labels and local times."""
    result = describe(calculate(file), "metric", with_working=False)
    return [
        result["average"],
        result["average_runs"],
        [limit["verdict"] for limit in result["limits"]],
        [(run["results"], run["detection"], run["status"]) for run in result["runs"]],
        [
            [(check["id"], check["status"]) for check in scope["checks"]]
            for scope in (result, *result["runs"])
        ],
    ]
