"""A section of the test file: declared inputs, parsed by pydantic, with paths for every fault."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from methods.equations.expression import Reading
from methods.schema.errors import InputError, Path, Problem, excerpt
from methods.schema.inputs import Group, Input, Measure, Table
from methods.schema.size_limits import MOST_FAULTS, check_size

# Defaults pass through each input's parser, which turns them into its own kind of absence.
ABSENT: Any = None
EMPTY_GROUP: Any = {}


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, validate_default=True)

    @classmethod
    def load(cls, data: object, root: Path = ()) -> Self:
        """Parse, name each reading by its path, and refuse what is impossible."""
        check_size(data, root)
        try:
            loaded = cls.model_validate(data)
        except ValidationError as error:
            raise InputError(each.under(root) for each in _problems(cls, error)) from None
        problems: list[Problem] = []
        for path, section in loaded.walk(root):
            prefix, place = "".join(f"{part}." for part in path), section.place(path)
            for name, reading in section.readings():
                reading.key, reading.place = prefix + name, place
            problems += (problem.under(path) for problem in section.contradictions())
        if problems:
            raise InputError(problems)
        return loaded

    def contradictions(self) -> Iterator[Problem]:
        """Values that are each possible, but not together. Paths are relative to this section."""
        return iter(())

    def oddities(self) -> Iterator[Problem]:
        """Like `contradictions`, for what is only unlikely."""
        return iter(())

    def place(self, path: Path) -> str:
        """What tells this section's readings from their neighbours', such as "point A3"."""
        return ""

    def doubts(self) -> list[Problem]:
        found: list[Problem] = []
        for path, section in self.walk():
            values = vars(section)
            for name, spec in _measures(type(section)).items():
                if doubt := spec.doubt(values[name]):
                    found.append(Problem((*path, name), doubt))
            found += (problem.under(path) for problem in section.oddities())
        return found

    def readings(self) -> Iterator[tuple[str, Reading]]:
        values = vars(self)
        return ((name, values[name]) for name in _measures(type(self)))

    def walk(self, path: Path = ()) -> Iterator[tuple[Path, "Section"]]:
        found: list[tuple[Path, Section]] = []
        _gather(self, path, found)
        return iter(found)


def _gather(section: Section, path: Path, found: list[tuple[Path, Section]]) -> None:
    found.append((path, section))
    for name in _nests(type(section)):
        inner = vars(section)[name]
        if isinstance(inner, list):
            for index, row in enumerate(inner):
                _gather(row, (*path, name, index), found)
        elif isinstance(inner, dict):
            for key, row in inner.items():
                _gather(row, (*path, name, key), found)
        elif inner is not None:
            _gather(inner, (*path, name), found)


@cache
def _measures(section: type[Section]) -> dict[str, Measure]:
    specs = declared(section)
    return {name: spec for name in section.model_fields if isinstance(spec := specs[name], Measure)}


@cache
def _nests(section: type[Section]) -> list[str]:
    return [
        name for name in section.model_fields if isinstance(declared(section)[name], Group | Table)
    ]


@cache
def declared(section: type[Section]) -> dict[str, Input]:
    inputs = [
        (name, spec)
        for name, info in section.model_fields.items()
        for spec in info.metadata
        if isinstance(spec, Input)
    ]
    return dict(sorted(inputs, key=lambda item: item[1].last))


def measure_of(section: type[Section], name: str) -> Measure:
    spec = declared(section)[name]
    assert isinstance(spec, Measure)
    return spec


def nested(section: type[Section], name: str) -> type[Section]:
    """The type of a group, or of the rows of a table."""
    annotation: Any = section.model_fields[name].annotation
    inner: type[Section] = (get_args(annotation) or (annotation,))[-1]
    return inner


_EXPECTED = {
    "missing": "This key is required.",
    "model_type": "Expected an object with keys, in braces.",
    "dict_type": "Expected an object with keys, in braces.",
    "list_type": "Expected a list, in square brackets.",
}


def _problems(root: type[Section], error: ValidationError) -> Iterator[Problem]:
    faults = error.errors(include_url=False, include_input=False)
    yield from (_problem(root, each) for each in faults[:MOST_FAULTS])
    if len(faults) > MOST_FAULTS:
        yield Problem((), f"And {len(faults) - MOST_FAULTS:,} more faults.")


def _problem(root: type[Section], error: ErrorDetails) -> Problem:
    path = error["loc"]
    if error["type"] == "value_error":
        return Problem(path, str(error["ctx"]["error"]))
    if error["type"] == "extra_forbidden":
        section = root
        for part in path[:-1]:
            if isinstance(part, str) and part in section.model_fields:
                section = nested(section, part)
        near = get_close_matches(excerpt(path[-1]), section.model_fields, n=1)
        return Problem(path, "Unknown key." + (f" Did you mean “{near[0]}”?" if near else ""))
    return Problem(path, _EXPECTED.get(error["type"], error["msg"]))
