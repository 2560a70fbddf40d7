"""What differs between the contents of two revisions, in the words and figures that each prints."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from methods.output.key_results import shifts
from methods.output.result import Block, CheckResult, ListedContainer, Result
from reports.pdf.content_types import Change, ChapterContent, ReportContent, ResultChange

Entry = tuple[str, str, str]  # where, label, text
ABSENT = "none"

_LONGEST_QUOTED = 120
_NOT_COMPARED = {
    *("format", "number", "revision", "check_url", "records", "tests"),
    *("file", "result", "example", "method", "about"),
}
# Changes to these parts are named but not quoted: they repeat the readings, or are too long.
_NAMED_ONLY = {"blanks", "calibrations", "custody", "attachments", "shortfalls", "tolerances"}


def chapters_by_test(content: ReportContent) -> dict[int, ChapterContent]:
    pairs = zip(content["records"], content["tests"], strict=True)
    return {record["test"]: chapter for record, chapter in pairs}


def changes_between(old: ReportContent, new: ReportContent) -> list[Change]:
    earlier = chapters_by_test(old)
    found: list[Change] = []
    for pk, test in chapters_by_test(new).items():
        name = name_of_test(test)
        if before := earlier.get(pk):
            found += _differences(name, _entries_of(before), _entries_of(test))
            found += _rewordings(name, before, test)
        else:
            found.append(_change(name, "", "Whole test", ABSENT, "added"))
    return found + list(_rewordings("Report", old, new))


def name_of_test(test: ChapterContent) -> str:
    about = test["about"]
    parts = (about.get("source"), test["method"]["title"], about.get("condition"))
    return ", ".join(filter(None, parts))


def _change(test: str, where: str, label: str, before: str, after: str) -> Change:
    return {"test": test, "where": where, "label": label, "before": before, "after": after}


def _differences(test: str, old: Iterator[Entry], new: Iterator[Entry]) -> list[Change]:
    before, after = _numbered(old), _numbered(new)
    return [
        _change(test, key[0], key[1], before.get(key, ABSENT), after.get(key, ABSENT))
        for key in after | before
        if before.get(key) != after.get(key)
    ]


def _numbered(entries: Iterator[Entry]) -> dict[tuple[str, str, int], str]:
    """A label can recur, as when a point is sampled twice."""
    seen: Counter[tuple[str, str]] = Counter()
    numbered = {}
    for where, label, text in entries:
        seen[where, label] += 1
        if text:
            numbered[where, label, seen[where, label]] = text
    return numbered


def _with_unit(figure: str, unit: str) -> str:
    return f"{figure} {unit}".strip() if figure else ""


def _entries_of(test: ChapterContent) -> Iterator[Entry]:
    result = test["result"]
    yield "", "Facility", test["about"].get("facility", "")
    yield "", "Source", test["about"].get("source", "")
    yield "", "Condition", test["about"].get("condition", "")
    yield "", "Reference conditions", result["reference"]
    yield "", "Calculated by Fluebook", result["engine"]
    for limit in result["limits"]:
        label = limit["label"]
        yield "Against the limit", label, _with_unit(limit["figure"], limit["unit"])
        yield "Against the limit", f"{label}: limit", _with_unit(limit["limit"], limit["unit"])
        yield "Against the limit", f"{label}: set by", limit["citation"]
        yield "Against the limit", f"{label}: finding", limit["verdict"]
    rows = [row for group in result["table"] for row in group["rows"]]
    for row in rows:
        yield "Average", row["label"], _with_unit(row["average"]["figure"], row["unit"])
    for whole in result["summary"]:
        yield "Whole test", whole["label"], _with_unit(whole["figure"], whole["unit"])
    yield from _checks("Whole test", result["checks"])
    for each in result.get("dispositions", ()):
        yield "Decisions", f"{each['title']}, {each['where']}", f"{each['said']}, {each['state']}"
    yield from _readings("Set-up", result["setup"])
    for index, run in enumerate(result["runs"]):
        where = f"Run {run['id']}"
        yield where, "Status", run["status"]
        yield from _readings(f"{where}, readings", run["sheet"])
        yield from _containers(f"{where}, laboratory", run["containers"])
        for row in rows:
            yield where, row["label"], _with_unit(row["runs"][index]["figure"], row["unit"])
        yield from _checks(where, run["checks"])


def _checks(where: str, checks: Sequence[CheckResult]) -> Iterator[Entry]:
    return ((where, f"Check: {check['title']}", check["status"]) for check in checks)


def _readings(where: str, blocks: Sequence[Block]) -> Iterator[Entry]:
    for block in blocks:
        title = f"{block['title']}: " if block["title"] else ""
        for item in block.get("items", ()):
            yield where, title + item["label"], item["text"]
        for number, row in enumerate(block.get("rows", ()), 1):
            name = row[0] if block["columns"][0]["label"] == "Point" else f"row {number}"
            for column, text in zip(block["columns"], row, strict=True):
                yield where, f"{title}{name}, {column['label']}", _with_unit(text, column["unit"])


def _containers(where: str, containers: Sequence[ListedContainer]) -> Iterator[Entry]:
    for container in containers:
        name = container["name"]
        yield where, f"{name}: gain", _with_unit(container["gain"], "mg")
        for item in container["items"]:
            yield where, f"{name}: {item['label']}", item["text"]
        for each in container["weighings"]:
            yield where, f"{name}: {each['stage']} weighing {each['at']}".strip(), each["mass"]


def _rewordings(
    test: str, old: Mapping[str, object], new: Mapping[str, object]
) -> Iterator[Change]:
    for key in sorted((old.keys() | new.keys()) - _NOT_COMPARED):
        label = key.replace("_", " ").capitalize()
        if key not in _NAMED_ONLY:
            before, after = (_texts(label, "", side.get(key)) for side in (old, new))
            for change in _differences(test, before, after):
                if max(len(change["before"]), len(change["after"])) > _LONGEST_QUOTED:
                    change |= {"before": "as issued", "after": "revised"}
                yield change
        elif (old.get(key) or None) != (new.get(key) or None):
            label = "Reasons for failed and missing checks" if key == "shortfalls" else label
            yield _change(test, "", label, "as issued", "revised")


def _texts(where: str, label: str, value: Any) -> Iterator[Entry]:
    if isinstance(value, dict) and value.keys() >= {"label", "text"}:
        yield where, value["label"], value["text"]
    elif isinstance(value, dict):
        for key in sorted(value):
            yield from _texts(where, key.replace("_", " ").capitalize(), value[key])
    elif isinstance(value, list):
        for each in value:
            yield from _texts(where, label, each)
    elif value is not None:
        yield (where, label, str(value)) if label else ("", where, str(value))


def changed_results(name: str, before: Result | None, after: Result | None) -> list[ResultChange]:
    return [
        {
            **_change(name, "", each.label, each.before.text, each.after.text),
            "verdict": each.of_verdict,
        }
        for each in shifts(before, after)
        if each.changed
    ]


def results_changed_between(old: ReportContent, new: ReportContent) -> list[ResultChange]:
    """The results and verdicts that differ, which are shown apart from the other changes."""
    earlier = {pk: test["result"] for pk, test in chapters_by_test(old).items()}
    return [
        change
        for pk, test in chapters_by_test(new).items()
        for change in changed_results(name_of_test(test), earlier.get(pk), test["result"])
    ]
