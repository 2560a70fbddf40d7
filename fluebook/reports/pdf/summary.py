"""What a reviewer reads first: the results against their limits, and what a revision changed."""

from collections.abc import Iterator, Sequence

from fluebook.methods.document import Json
from fluebook.reports.pdf import plots
from fluebook.reports.pdf.chapter import Test
from fluebook.reports.pdf.layout import headlines
from fluebook.reports.pdf.quality import tally
from fluebook.reports.pdf.results import detection_key
from fluebook.reports.pdf.sections import Section, facts, note, plural, prose, runs_named, titled
from fluebook.reports.pdf.tables import Cell, Group, Row, table

_BARS_A_PLOT = 20
_DECISION_RULE = (
    "Decision rule: a result is within its limit when the unrounded average of the runs is at most "
    "the limit. No allowance is made for measurement uncertainty. The results relate only to the "
    "sources and conditions tested."
)


def summary_section(content: Json, tests: Sequence[Test], chapters: Sequence[Section]) -> Section:
    narrative = content.get("narrative") or {}
    numbered = list(zip(tests, chapters, strict=True))
    rows = [row for test, chapter in numbered for row in _rows(test, chapter)]
    headings = ["Result", "Unit", "Average", "Limit", "Finding", "Expanded\nuncertainty"]
    bars = [bar for test, chapter in numbered for bar in _bars(test, chapter)]
    caption = (
        "Results against their limits. A bar is the average, a diamond is a run that counts, and "
        "a bracket is the expanded uncertainty of the average."
    )
    against_limits = [
        table(headings, rows, "llrrlr", fill=True),
        detection_key([test.result for test in tests]),
        *(_caution(test, chapter) for test, chapter in numbered),
        note(_DECISION_RULE),
        *(
            plots.bars(bars[n : n + _BARS_A_PLOT], "% of the limit", caption, limit=100)
            for n in range(0, len(bars), _BARS_A_PLOT)
        ),
        titled("Runs and checks", _standing(numbered)),
    ]
    introduction = narrative.get("introduction") or ""
    purpose = "" if content["purpose"] in introduction else content["purpose"]
    particulars = [*(content.get("facts") or []), *(content.get("dates") or [])]
    parts = [
        Section("Results against limits", against_limits),
        Section("Purpose and scope", [prose(purpose), prose(introduction)]),
        Section("Facility, people and dates", [facts(particulars)]),
        Section("Discussion", [prose(narrative.get("discussion"))]),
    ]
    return Section("Summary", parts=parts, new_page=True)


def _percent(test: Test, name: str) -> str:
    """As a share of the result, which holds in a limit's own unit too."""
    found = (row["average"] for row in test.estimates if row["name"] == name)
    return str((next(found, None) or {}).get("percent") or "")


def _rows(test: Test, chapter: Section) -> Iterator[Row]:
    result = test.result

    def uncertainty(name: str) -> str:
        return f"± {percent} %" if (percent := _percent(test, name)) else "–"

    yield Group(f"{chapter.heading}. Reference: {result['reference']}")
    for limit in result["limits"]:
        yield [
            Cell(limit["label"], note=limit["citation"] or "", note_tone="quiet"),
            limit["unit"],
            Cell(limit["figure"] or "none", "strong", limit["detection"]),
            limit["limit"],
            _finding(limit),
            uncertainty(limit["result"]),
        ]
    limited = {limit["result"] for limit in result["limits"]}
    for row in headlines(result):
        if row["name"] not in limited:
            yield [
                row["label"],
                row["unit"],
                Cell(row["average"]["figure"] or "none", "strong", row["average"]["mark"]),
                "–",
                Cell("No limit stated", note=f"From {plural(len(row['used']), 'run')}"),
                uncertainty(row["name"]),
            ]


def _finding(limit: Json) -> Cell:
    if limit["withheld"]:
        return Cell("Not judged", "strong", limit["withheld"])
    if not limit["figure"]:
        return Cell("No result to compare")
    basis = f"{limit['percent_of_limit']} % of it, from {plural(len(limit['runs']), 'run')}"
    if limit["incomplete_runs"]:
        basis += f"\nIncomplete: {runs_named(limit['incomplete_runs'])}"
    return Cell(f"{limit['verdict'].capitalize()} the limit", limit["verdict"], basis)


def _bars(test: Test, chapter: Section) -> Iterator[plots.Bar]:
    for limit in test.result["limits"]:
        if limit["figure"] and not limit["withheld"]:
            share, allowed = float(limit["percent_of_limit"]), float(limit["limit"])
            yield plots.Bar(
                limit["label"],
                chapter.heading,
                share,
                f"{limit['percent_of_limit']} %",
                [100 * float(run["figure"]) / allowed for run in limit["runs"] if run["figure"]],
                abs(share) * float(_percent(test, limit["result"]) or 0) / 100,
                alarming=limit["verdict"] == "exceeds",
            )


def _caution(test: Test, chapter: Section) -> str:
    if not (count := len(test.chapter["shortfalls"])):
        return ""
    return prose(
        f"{chapter.number} has {plural(count, 'failed or missing check')}. "
        f"Read its result together with section {chapter.parts[-1].number}.",
        "caution",
    )


def _standing(numbered: Sequence[tuple[Test, Section]]) -> str:
    rows = []
    for test, chapter in numbered:
        by_status: dict[str, list[str]] = {}
        for run in test.result["runs"]:
            by_status.setdefault(run["status"], []).append(run["id"])
        runs = (f"{status.capitalize()}: {', '.join(ids)}" for status, ids in by_status.items())
        rows.append([chapter.heading, "\n".join(runs), tally(test.result)])
    return table(["Test", "Runs", "Checks, counted run by run"], rows, "l", fill=True)


def revision_section(revision: Json | None) -> Section:
    if not revision:
        return Section("")
    signed = f", signed {revision['replaced_signed']}" if revision.get("replaced_signed") else ""
    rows: list[Row] = []
    test = None
    for change in revision.get("changes") or []:
        if change["test"] != test and (test := change["test"]):
            rows.append(Group(test))
        after = Cell(change["after"] or "–", "strong")
        rows.append([change["where"], change["label"], change["before"] or "–", after])
    changes = table(["Where", "Value", "Before", "Now"], rows, "l")
    body = [
        prose(f"This revision replaces report {revision['replaces']}{signed}, in full."),
        titled("Reason", prose(revision["reason"], "reason")),
        titled("Values that changed", changes or prose("No reading or result changed.")),
    ]
    return Section(f"Revision {revision['number']}: what changed", body, new_page=True)
