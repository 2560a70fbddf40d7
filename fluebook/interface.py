"""Read a test file, calculate it, render its report, and verify a signed one.

None of this needs a database, settings or a home folder. Imports wait until they are needed, so a
program that only calculates does not load the PDF libraries.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from fluebook import packages
from methods.schema.errors import InputError, Problem

TestFile = dict[str, Any]
Units = Literal["us", "metric"]
# A file's path, or its content.
File = str | os.PathLike[str] | bytes


@dataclass(frozen=True)
class Value:
    """An unrounded result. Its unit is metric, whatever units the test is shown in."""

    value: float
    unit: str


@dataclass(frozen=True)
class Run:
    id: str
    status: Literal["valid", "accepted", "incomplete", "invalid"]
    results: Mapping[str, Value]
    # By the check's id: "pass", "warn", "fail", "missing" or "attested".
    checks: Mapping[str, str]


@dataclass(frozen=True)
class Limit:
    result: str
    verdict: Literal["within", "exceeds", "unknown"]
    # Why the verdict is "unknown".
    withheld: str


@dataclass(frozen=True)
class Results:
    runs: tuple[Run, ...]
    average: Mapping[str, Value]
    limits: tuple[Limit, ...]
    # Everything, as `fluebook calc --json --working` prints it.
    json: Mapping[str, Any] = field(repr=False)


@dataclass(frozen=True)
class Verification:
    number: str
    signed_by: str
    # Whether the signer's certificate leads to the system's roots, or to one given as `trust`.
    trusted: bool
    problems: tuple[str, ...]
    # Results that were right for their day, and that Fluebook has since corrected.
    corrected: tuple[str, ...]

    @property
    def verified(self) -> bool:
        """The PDF is unchanged since signing, and its results follow from its readings."""
        return not self.problems


def read(file: File) -> TestFile:
    """Reads a test file's JSON, keeping every number's digits. Bad JSON raises `InputError`."""
    from methods.schema.reader import MOST_BYTES, read_json

    test_file: TestFile = read_json(_content(file, MOST_BYTES))
    if not isinstance(test_file, dict):
        raise InputError([Problem((), "A test file is one JSON object, in braces.")])
    return test_file


def calculate(test_file: TestFile, *, units: Units | None = None) -> Results:
    """`units` chooses how the texts in `json` are shown. Bad input raises `InputError`."""
    result = _described(test_file, units)
    runs = (
        Run(
            run["id"],
            run["status"],
            _values(run["results"]),
            {check["id"]: check["status"] for check in run["checks"]},
        )
        for run in result["runs"]
    )
    limits = (Limit(each["result"], each["verdict"], each["withheld"]) for each in result["limits"])
    return Results(tuple(runs), _values(result["average"]), tuple(limits), result)


def render(
    test_file: TestFile,
    *,
    number: str = "Draft",
    units: Units | None = None,
    paper: Literal["letter", "a4"] | None = None,
) -> bytes:
    """The test's unsigned draft report, as a PDF."""
    packages.load("reports")
    from reports.pdf import content, render

    _require_one_of("paper", paper, "letter", "a4")
    report = content.lone_test(test_file, _described(test_file, units), number)
    report["paper"] = paper
    return render.render(report)


def verify(pdf: File, *, trust: Iterable[File] = ()) -> Verification:
    """`trust` has certificates in PEM or DER. A file that is unreadable raises `InputError`."""
    packages.load("reports")
    from reports.pdf import size_limits, verifying
    from reports.pdf import trust as certificates

    roots = certificates.system_roots()
    for file in trust:
        content = _content(file, size_limits.LARGEST_CERTIFICATES)
        try:
            roots += certificates.certificates_in(content)
        except ValueError:
            raise InputError([Problem((), "This is not a certificate in PEM or DER.")]) from None
    try:
        found = verifying.verify(_content(pdf, size_limits.LARGEST_REPORT), roots)
    except verifying.Unreadable as error:
        raise InputError([Problem((), str(error))]) from None
    return Verification(
        number=found.number,
        signed_by=found.signature.name if found.signature else "",
        trusted=bool(found.signature and found.signature.certificate.trusted),
        problems=tuple(found.problems),
        corrected=tuple(each for test in found.tests.values() for each in test.corrected),
    )


def _described(test_file: TestFile, units: Units | None) -> Any:
    from methods import engine
    from methods.output.document import describe, usual_system

    _require_one_of("units", units, "us", "metric")
    outcome = engine.calculate(test_file)
    return describe(outcome, units or usual_system(outcome))


def _require_one_of(name: str, given: str | None, *allowed: str) -> None:
    if given is not None and given not in allowed:
        raise ValueError(f"`{name}` must be {' or '.join(map(repr, allowed))}, not {given!r}.")


def _values(results: Mapping[str, Any]) -> dict[str, Value]:
    return {name: Value(each["value"], each["unit"]) for name, each in results.items()}


def _content(file: File, most_bytes: int) -> bytes:
    packages.load("core")
    from core.reading_files import read_within

    return file if isinstance(file, bytes) else read_within(Path(file), most_bytes)
