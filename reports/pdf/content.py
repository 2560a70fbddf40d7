"""All that a report says, as plain data. Its fingerprint is what a signatory approves."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from methods.framework.checks import Status
from methods.framework.wording import runs_named
from methods.output.document import Json
from methods.output.result import CheckResult, Result, WorkingEntry, scopes_of
from methods.published.registry import METHODS
from reports.pdf.content_types import (
    ChapterContent,
    FacilityDetails,
    Party,
    ReportContent,
    WorkedExample,
)
from reports.pdf.layout import headlines


@dataclass
class Shortfall:
    """One check that failed, or is missing, in one or more runs."""

    check: str
    status: Status
    title: str
    clause: str
    runs: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    # True if the check is required and undecided, in the test or in a run that could still count.
    needs_reason: bool = False
    undecided: bool = False

    @property
    def where(self) -> str:
        return runs_named(self.runs) if self.runs else "the test"


def shortfalls(result: Result | None) -> list[Shortfall]:
    found: dict[tuple[str, str], Shortfall] = {}
    for scope in scopes_of(result) if result else ():
        for check in scope["checks"]:
            if check["status"] not in ("fail", "missing"):
                continue
            new = Shortfall(check["id"], check["status"], check["title"], check["clause"])
            shortfall = found.setdefault((check["status"], check["id"]), new)
            shortfall.needs_reason |= check.get("needs_reason", True)
            shortfall.undecided |= not check.get("decision")
            if "id" in scope:
                shortfall.runs.append(scope["id"])
            if (finding := _finding(check)) not in shortfall.findings:
                shortfall.findings.append(finding)
    return sorted(found.values(), key=lambda shortfall: shortfall.status)


def _finding(check: CheckResult) -> str:
    """Do not reword this: stored reasons are looked up by its exact text."""
    if check["status"] == "fail" and check["observed"]:
        return f"Found {check['observed']}; required {check['limit']}. {check['detail']}".strip()
    return check["detail"]


def chapter_of(
    test_file: Json, result: Result, reasons: Sequence[tuple[Shortfall, str]], description: str = ""
) -> ChapterContent:
    method, without_working = METHODS[result["method"]], result.copy()
    without_working.pop("working", None)
    return {
        "about": test_file.get("about") or {},
        "description": description,
        "method": {"title": method.title, "citation": method.citation, "summary": method.summary},
        "file": json.dumps(test_file, indent=1, ensure_ascii=False, sort_keys=True, default=str),
        "result": without_working,
        "example": _example(result),
        "shortfalls": [
            {
                "title": each.title,
                "clause": each.clause,
                "status": each.status,
                "where": each.where,
                "reason": reason,
            }
            for each, reason in reasons
            if reason or each.needs_reason
        ],
    }


def _example(result: Result) -> WorkedExample:
    """The working of the first run that counts, with its first point, and then of the averages."""
    index = next((n for n, run in enumerate(result["runs"]) if not run["left_out"]), 0)
    prefix = f"runs.{index}.steps."
    entries = {entry["key"]: entry for entry in result["working"]}
    wanted = {limit["key"] for limit in result["limits"]}
    wanted |= {row["average"]["key"] for row in headlines(result)}
    wanted |= {key for key in entries if key.startswith("average.steps.limits.")}
    wanted = _with_averages_behind(wanted, entries)
    wanted |= {row["key"] for row in result["summary"]}
    wanted |= {cell["key"] for row in result["statistics"][:1] for cell in row["cells"]}
    wanted |= {
        key
        for key in entries
        if key.startswith(prefix)
        and (".points." not in key or key.startswith(f"{prefix}points.0."))
    }
    # A step that only repeats one value has no working to show.
    steps = [
        entry
        for key, entry in entries.items()
        if key in wanted and "formula" in entry and entry["substituted"].strip("(−)0123456789.")
    ]
    used = (entries[key] for step in steps for key in step["uses"])
    return {
        "run": result["runs"][index]["id"],
        "steps": steps,
        "constants": list(
            {each["key"]: each for each in used if each["sort"] == "constant"}.values()
        ),
    }


def _with_averages_behind(keys: set[str], entries: dict[str, WorkingEntry]) -> set[str]:
    used = {each for key in keys & entries.keys() for each in entries[key].get("uses", ())}
    more = {each for each in used if "average.steps." in each} - keys
    return _with_averages_behind(keys | more, entries) if more else keys


def report_content(
    *,
    number: str,
    title: str,
    tests: list[ChapterContent],
    facility: FacilityDetails,
    purpose: str = "",
    firm: Party | None = None,
    client: Party | None = None,
    labs: Sequence[str] = (),
) -> ReportContent:
    return {
        "format": "fluebook-report/1",
        "number": number,
        "title": title,
        "purpose": purpose,
        "firm": firm,
        "client": client,
        "facility": facility,
        "labs": list(labs),
        "tests": tests,
    }


def lone_test(test_file: Json, result: Result, name: str) -> ReportContent:
    """A report of one test file, with no firm or programme behind it."""
    chapter = chapter_of(test_file, result, [(each, "") for each in shortfalls(result)])
    return report_content(
        number=name,
        title=chapter["about"].get("title") or f"Test by {chapter['method']['title']}",
        facility={"name": chapter["about"].get("facility", "")},
        tests=[chapter],
    )
