"""What a reviewer reads first: the results against their limits, and what a revision changed."""

from collections.abc import Iterator, Sequence

from methods.framework.corrections import NO_VERDICT_BY_DROPPING_RUNS, edition_of, since
from methods.output.result import LimitResult
from methods.output.sentences import NO_VERDICT, why_no_verdict
from reports.pdf import plots
from reports.pdf.chapter import Test
from reports.pdf.content import shortfalls
from reports.pdf.content_types import ReportContent, ResultChange, Revision
from reports.pdf.layout import headlines
from reports.pdf.quality import tally
from reports.pdf.results import detection_key
from reports.pdf.sections import Section, facts, note, plural, prose, runs_named, titled
from reports.pdf.tables import Cell, Group, Row, table

_BARS_A_PLOT = 20
_COMPARED = (
    "A result is within its limit when the average of the runs that count is at most the limit. "
    "The average is not rounded first, unless that is stated below. No allowance is made for "
    "measurement uncertainty. The results relate only to the sources and conditions tested."
)
_UNDECIDED = (
    "A run that fails a check counts only if a person accepts it. There is no verdict while too "
    "few runs count, or while a run that nobody has decided on could change it."
)


def summary_section(
    content: ReportContent, tests: Sequence[Test], chapters: Sequence[Section]
) -> Section:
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
        *_decision_rule(numbered),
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
        Section("Runs removed", [prose(each) for each in content.get("removed_runs") or []]),
        Section("Purpose and scope", [prose(purpose), prose(introduction)]),
        Section("Facility, people and dates", [facts(particulars)]),
        Section("Discussion", [prose(narrative.get("discussion"))]),
    ]
    return Section("Summary", parts=parts, new_page=True)


def _percent(test: Test, name: str) -> str:
    """The average's expanded uncertainty in per cent, which is the same in any unit."""
    found = (row["average"] for row in test.estimates if row["name"] == name)
    average = next(found, None)
    return average["percent"] if average else ""


def _percent_for(test: Test, limit: LimitResult) -> str:
    """Only this stack's uncertainty is estimated, so a total over stacks has none."""
    return _percent(test, limit["result"]) if limit["stacks"] == 1 else ""


def _rows(test: Test, chapter: Section) -> Iterator[Row]:
    result = test.result

    def uncertainty(percent: str) -> str:
        return f"± {percent} %" if percent else "–"

    yield Group(f"{chapter.heading}. Reference: {result['reference']}")
    for limit in result["limits"]:
        yield [
            Cell(limit["label"], note=limit["citation"] or "", note_tone="quiet"),
            limit["unit"],
            Cell(limit["figure"] or "none", "strong", limit["detection"]),
            limit["limit"],
            _finding(limit),
            uncertainty(_percent_for(test, limit)),
        ]
        if limit["unrounded"]:
            yield [Cell("Before rounding", "quiet"), limit["unit"], limit["unrounded"]]
        if every := limit["with_left_out"]:
            yield _with_left_out(every["runs"], limit["unit"], every["figure"])
    limited = {limit["result"] for limit in result["limits"]}
    for row in headlines(result):
        if row["name"] not in limited:
            yield [
                row["label"],
                row["unit"],
                Cell(row["average"]["figure"] or "none", "strong", row["average"]["mark"]),
                "–",
                Cell("No limit stated", note=f"From {plural(len(row['used']), 'run')}"),
                uncertainty(_percent(test, row["name"])),
            ]
            if (of_all := row["with_left_out"]) and of_all["figure"]:
                cells = zip(result["runs"], row["runs"], strict=True)
                out = [run["id"] for run, cell in cells if cell["left_out"] and cell["figure"]]
                yield _with_left_out(out, row["unit"], of_all["figure"])


def _with_left_out(runs: Sequence[str], unit: str, figure: str) -> Row:
    return [Cell(f"Counting {runs_named(runs)} as well", "quiet"), unit, figure]


def _finding(limit: LimitResult) -> Cell:
    if limit["verdict"] == "unknown":
        return Cell(NO_VERDICT, "incomplete", why_no_verdict(limit))
    runs = f"{limit['stacks']} stacks" if limit["stacks"] > 1 else plural(len(limit["runs"]), "run")
    share = limit["percent_of_limit"]
    basis = [f"{share} % of it, from {runs}" if share else f"Below zero as weighed, from {runs}"]
    for name, ids in (
        ("Accepted", limit["accepted_runs"]),
        ("Incomplete", limit["incomplete_runs"]),
    ):
        if ids:
            basis.append(f"{name}: {runs_named(ids)}")
    return Cell(f"{limit['verdict'].capitalize()} the limit", limit["verdict"], "\n".join(basis))


def _bars(test: Test, chapter: Section) -> Iterator[plots.Bar]:
    for limit in test.result["limits"]:
        if limit["percent_of_limit"] and limit["verdict"] != "unknown":
            share, allowed = float(limit["percent_of_limit"]), float(limit["limit"])
            runs = limit["runs"] if limit["stacks"] == 1 else []
            yield plots.Bar(
                limit["label"],
                chapter.heading,
                share,
                f"{limit['percent_of_limit']} %",
                [100 * float(run["figure"]) / allowed for run in runs if run["figure"]],
                abs(share) * float(_percent_for(test, limit) or 0) / 100,
                alarming=limit["verdict"] == "exceeds",
            )


def _caution(test: Test, chapter: Section) -> str:
    decided = sum(each["state"] != "replaced" for each in test.result["dispositions"])
    counts = {"failed or missing check": len(shortfalls(test.result)), "recorded decision": decided}
    if not (has := " and ".join(plural(count, noun) for noun, count in counts.items() if count)):
        return ""
    return prose(
        f"{chapter.number} has {has}. "
        f"Read its result together with section {chapter.parts[-1].number}.",
        "caution",
    )


def _decision_rule(numbered: Sequence[tuple[Test, Section]]) -> Iterator[str]:
    edition = min(edition_of(test.result["engine"]) for test, _ in numbered)
    undecided = "" if NO_VERDICT_BY_DROPPING_RUNS in since(edition) else _UNDECIDED
    yield note(f"Decision rule: {_COMPARED} {undecided}")
    tests_by_rule: dict[str, list[str]] = {}
    for test, chapter in numbered:
        tests_by_rule.setdefault("\n".join(test.result["decision_rule"]), []).append(chapter.number)
    yield from (
        note(f"{', '.join(tests)}: {rule}") for rule, tests in tests_by_rule.items() if rule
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


def revision_section(revision: Revision | None) -> Section:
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
        titled("Results that changed", _changed_results(revision.get("results") or [])),
        titled("Values that changed", changes or prose("No reading or result changed.")),
    ]
    return Section(f"Revision {revision['number']}: what changed", body, new_page=True)


def _changed_results(changes: Sequence[ResultChange]) -> str:
    rows: list[Row] = [
        [
            Cell(each["label"], note=each["test"], note_tone="quiet"),
            each["before"],
            Cell(each["after"], "strong"),
        ]
        for each in changes
    ]
    return table(["Result", "Before", "Now"], rows, "l", fill=True)
