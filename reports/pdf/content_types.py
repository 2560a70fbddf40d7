"""The type of a report's content: everything that its PDF says.

These are dictionaries at run time, because content is stored as JSON and fingerprinted.
"""

from typing import NotRequired

from typing_extensions import TypedDict

from core.countries import Spelling
from methods.framework.checks import Status
from methods.output.estimates import StatedTolerance
from methods.output.result import Block, Fact, PrintedAttachment, Result, WorkingEntry


class TestAbout(TypedDict, total=False):
    """The `about` section of the test file, as it was written."""

    title: str
    facility: str
    source: str
    condition: str
    timezone: str
    units: str


class MethodSummary(TypedDict):
    title: str
    citation: str
    summary: str


class WorkedExample(TypedDict):
    run: str
    steps: list[WorkingEntry]
    constants: list[WorkingEntry]


class ShortfallReason(TypedDict):
    title: str
    clause: str
    status: Status
    where: str
    reason: str


class Survey(TypedDict, total=False):
    """What was measured at the stack before the runs."""

    tables: list[Block]


class ChapterContent(TypedDict):
    """One test. A report of a lone test file has none of the optional keys."""

    about: TestAbout
    description: str
    method: MethodSummary
    file: str  # the test file, as JSON
    result: Result
    example: WorkedExample
    shortfalls: list[ShortfallReason]
    attachments: NotRequired[list[PrintedAttachment]]
    weighed_elsewhere: NotRequired[list[str]]
    source_facts: NotRequired[list[Fact]]
    narrative: NotRequired[dict[str, str]]
    plan: NotRequired[Survey]


class Party(TypedDict):
    name: str
    address: str
    contact: str


class FacilityDetails(TypedDict):
    name: str
    address: NotRequired[str]
    permit: NotRequired[str]


class Brand(TypedDict, total=False):
    logo: str  # in base 64
    colour: str
    accreditation: str


class AppendedFile(TypedDict):
    title: str
    kind: str
    sha256: str
    pages: NotRequired[int]


class Change(TypedDict):
    test: str
    where: str
    label: str
    before: str
    after: str


class ResultChange(Change):
    verdict: bool  # whether the verdict changed too


class Revision(TypedDict):
    number: int
    replaces: str
    replaced_signed: str
    reason: str
    results: NotRequired[list[ResultChange]]  # release 0.1.0 did not list them
    changes: list[Change]


class ChapterRecord(TypedDict):
    """The primary keys of the rows behind a chapter."""

    test: int
    calculation: int


class ReportContent(TypedDict):
    """`reports.gathering` and `reports.revisions` add the optional keys."""

    format: str
    number: str
    title: str
    purpose: str
    firm: Party | None
    client: Party | None
    facility: FacilityDetails
    labs: list[str]
    tests: list[ChapterContent]
    paper: NotRequired[str | None]
    branding: NotRequired[Brand]
    facts: NotRequired[list[Fact]]
    dates: NotRequired[list[Fact]]
    narrative: NotRequired[dict[str, str]]
    tolerances: NotRequired[dict[str, StatedTolerance]]
    blanks: NotRequired[list[Block]]
    calibrations: NotRequired[list[Block]]
    custody: NotRequired[list[Block]]
    appendices: NotRequired[list[AppendedFile]]
    spelling: NotRequired[Spelling]
    removed_runs: NotRequired[list[str]]
    check_url: NotRequired[str]
    records: NotRequired[list[ChapterRecord]]
    revision: NotRequired[Revision]


class PrintedSignature(TypedDict):
    """What the certification page says. It is not part of the content, which is fixed first."""

    name: str
    at: str
    reviewer: str
    reviewed_at: str
    subject: str
    issuer: str
    fingerprint: str
    self_signed: bool
