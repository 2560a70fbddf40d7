"""Every check of a test, and what fell short."""

from collections import Counter
from collections.abc import Iterator

from methods.framework.checks import Status
from methods.output.result import CheckResult, DispositionResult, Result, RunResult, scopes_of
from methods.output.sentences import attribution, made_together
from reports.pdf.content_types import ChapterContent, ShortfallReason
from reports.pdf.layout import spans
from reports.pdf.sections import lead, note, prose, runs_named, titled
from reports.pdf.tables import Cell, Row, table

_COUNTED: dict[Status, str] = {
    "pass": "passed",
    "warn": "with a warning",
    "fail": "failed",
    "missing": "missing",
    "attested": "attested",
}
_DECIDED = {"accept": ", accepted", "reject": ", rejected"}


def tally(result: Result) -> str:
    counts = Counter(check["status"] for scope in scopes_of(result) for check in scope["checks"])
    return ", ".join(f"{counts[key]} {words}" for key, words in _COUNTED.items() if counts[key])


def checks(result: Result) -> Iterator[str]:
    yield lead(
        f"Counted run by run: {tally(result)}. A run is invalid if a check fails, and "
        "incomplete if a required check is missing, unless a person has accepted or attested that "
        "check. A warning does not affect validity."
    )
    for span in spans(result):
        yield _of_runs(result["runs"][span])
    rows: list[Row] = [
        [_rule(check), check["limit"] or check["requirement"], _finding(check), check["detail"]]
        for check in result["checks"]
    ]
    remarks = ["Remark"] * any(check["detail"] for check in result["checks"])
    headings = ["Check and clause", "Limit", "Found", *remarks]
    yield titled("Checks of the whole test", table(headings, rows, "l"))


def _rule(check: CheckResult | ShortfallReason | DispositionResult) -> Cell:
    return Cell(check["title"], note=check["clause"])


def _finding(check: CheckResult | None, *, with_limit: bool = False) -> Cell:
    """Only what did not pass has colour, so that it stands out."""
    if check is None:
        return Cell("–")
    limit = f" (limit: {check['limit']})" if with_limit and check["limit"] else ""
    tone = "" if check["status"] == "pass" else check["status"]
    status = check["status"] + _DECIDED.get(check["decision"], "")
    return Cell(status, tone, f"{check['observed']}{limit}".strip())


def _of_runs(runs: list[RunResult]) -> str:
    by_run = [{check["id"]: check for check in run["checks"]} for run in runs]
    rows: list[Row] = []
    for name, rule in {check["id"]: check for run in runs for check in run["checks"]}.items():
        found = [each.get(name) for each in by_run]
        limits = {check["limit"] for check in found if check and check["limit"]}
        differ = len(limits) > 1
        limit = limits.pop() if len(limits) == 1 else rule["requirement"]
        rows.append([_rule(rule), limit, *(_finding(each, with_limit=differ) for each in found)])
    headings = ["Check and clause", "Limit", *(f"Run {run['id']}" for run in runs)]
    return table(headings, rows, "l", fill=True)


def deviations(chapter: ChapterContent) -> Iterator[str]:
    result = chapter["result"]
    unmet, decided = (
        _unmet(result),
        made_together([each for each in result["dispositions"] if each["state"] != "replaced"]),
    )
    yield titled("Decisions on checks", *map(_decision, decided))
    yield titled("Requirements not met", table(["Status", "Check", "Where", "Finding"], unmet, "l"))
    by_reason: dict[str, list[list[str | Cell]]] = {}
    for each in chapter["shortfalls"]:
        row: list[str | Cell] = [Cell(each["status"], each["status"]), _rule(each), each["where"]]
        by_reason.setdefault(each["reason"], []).append([*row, _lacking(result, each)])
    reasons = (
        table(["Status", "Check and clause", "Where", ""], rows, "l") + _reason(reason, len(rows))
        for reason, rows in by_reason.items()
    )
    yield titled("Reasons for failed and missing checks", *reasons)
    optional = _needing_no_reason(chapter)
    headings = ["Check and clause", "Where", "Finding"]
    yield titled("Missing checks that need no reason", table(headings, optional, "l"))
    if not (unmet or by_reason or decided or optional):
        yield prose("Every check passed.")
    yield titled("Departures from the printed text", *map(note, result["departures"]))


def _decision(dispositions: list[DispositionResult]) -> str:
    rows: list[Row] = [
        [
            Cell(
                each["said"].lower(), note=each["state"] if each["lapses"] else "", note_tone="warn"
            ),
            _rule(each),
            each["where"],
            Cell("\n".join(each["findings"]), note="\n".join(each["lapses"]), note_tone="warn"),
        ]
        for each in dispositions
    ]
    first = dispositions[0]
    return table(["Decision", "Check and clause", "For", "What was decided on"], rows, "l") + prose(
        f"{attribution(first)}\nReason: {first['reason']}", "reason"
    )


def _needing_no_reason(chapter: ChapterContent) -> list[list[str | Cell]]:
    """Missing checks that are optional, or that belong to an excluded or rejected run."""
    result, explained = chapter["result"], {each["title"] for each in chapter["shortfalls"]}
    found: dict[tuple[Cell, str], list[str]] = {}
    for scope in scopes_of(result, runs_first=True):
        for check in scope["checks"]:
            unanswered = not (check["decision"] or check["title"] in explained)
            if check["status"] == "missing" and unanswered:
                runs = found.setdefault((_rule(check), check["detail"]), [])
                runs += [scope["id"]] if "id" in scope else []
    return [
        [rule, runs_named(runs) if runs else "the test", detail]
        for (rule, detail), runs in found.items()
    ]


def _reason(text: str, checks: int) -> str:
    if not text.strip():
        return prose("No reason has been given.", "reason fail")
    lead = "Reason" if checks == 1 else f"Reason for the {checks} checks above"
    return prose(f"{lead}: {text}", "reason")


def _lacking(result: Result, shortfall: ShortfallReason) -> str:
    """What a missing check needs. Empty for a failed check, which an earlier table explains."""
    details = (
        check["detail"]
        for scope in scopes_of(result)
        for check in scope["checks"]
        if check["title"] == shortfall["title"]
        and check["status"] == shortfall["status"] == "missing"
    )
    return "\n".join(dict.fromkeys(details))


def _unmet(result: Result) -> list[list[str | Cell]]:
    found: dict[tuple[str, str, str], list[str]] = {}
    for scope in scopes_of(result, runs_first=True):
        for check in scope["checks"]:
            if check["status"] in ("warn", "fail"):
                limit = f"; the limit is {check['limit']}" if check["limit"] else ""
                seen = f"Found {check['observed']}{limit}." if check["observed"] else ""
                finding = f"{seen} {check['detail']}".strip() or check["requirement"]
                runs = found.setdefault((check["status"], check["title"], finding), [])
                runs += [scope["id"]] if "id" in scope else []
    return [
        [Cell(status, status), title, runs_named(runs) if runs else "the test", finding]
        for (status, title, finding), runs in sorted(found.items(), key=lambda each: each[0][0])
    ]
