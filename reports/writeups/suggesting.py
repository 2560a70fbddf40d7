"""Narrative drawn from the data. A sentence is left out when the data does not show it."""

from collections.abc import Iterable, Iterator

from methods.framework.display import with_unit
from methods.output.result import Result
from methods.output.sentences import why_no_verdict
from methods.schema.results import DETECTION_MARKS
from methods.schema.site import Stack
from reports.writeups.dates import sampling_dates
from reports.writeups.dossier import Chapter, Dossier
from reports.writeups.facts import labs_that_weighed, weighed_elsewhere
from reports.writeups.tables import as_typed, joined, runs_named

_VERDICTS = {"within": "is within", "exceeds": "exceeds"}


def _paragraph(sentences: Iterable[str]) -> str:
    return " ".join(filter(None, sentences))


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def introduction(dossier: Dossier) -> str:
    programme, chapters = dossier.programme, dossier.chapters
    if not chapters:
        return ""
    sources = joined(each.test.source_as_run.name for each in chapters)
    methods = joined(each.test.method.title for each in chapters)
    dates = sampling_dates(dossier)
    return _paragraph(
        (
            f"This report, by {programme.firm} for {programme.facility.client}, covers "
            f"{_counted(len(chapters), 'test')} of {sources} at {programme.facility}, "
            f"by {methods}.",
            dates and f"Samples were taken {'from' if ' to ' in dates else 'on'} {dates}.",
        )
    )


def discussion(dossier: Dossier) -> str:
    return "\n\n".join(
        _paragraph((f"{chapter.test}.", *_findings(chapter.result), *_validity(chapter.result)))
        for chapter in dossier.chapters
        if chapter.result
    )


def _findings(result: Result) -> Iterator[str]:
    if not result["limits"]:
        yield "No limit is stated, so no finding is made."
    for limit in result["limits"]:
        label, unit = limit["label"], limit["unit"]
        allowed = f"the limit of {limit['limit']} {unit}"
        if limit["verdict"] not in _VERDICTS:
            yield f"{label}: not judged against {allowed}. {why_no_verdict(limit)}"
        else:
            runs = [run["id"] for run in limit["runs"]]
            basis = (
                f"the average of {runs_named(runs)}" if runs[1:] else f"{runs_named(runs)} alone"
            )
            basis = basis if limit["stacks"] == 1 else "the sum of the averages"
            verdict = _VERDICTS[limit["verdict"]]
            yield f"{label}: {basis}, {limit['figure']} {unit}, {verdict} {allowed}."
            if limit["detection"] in ("BDL", "DLL"):
                yield f"{DETECTION_MARKS[limit['detection']]}."
        if every := limit["with_left_out"]:
            yield f"With {runs_named(every['runs'])}, the average is {every['figure']} {unit}."


def _validity(result: Result) -> Iterator[str]:
    for run in result["runs"]:
        for each in run["left_out"]:
            yield f"Run {run['id']} is not in the average of {each['name']}."
        if run["status"] == "accepted":
            yield f"Run {run['id']} counts by a recorded decision."
    statuses = [check["status"] for scope in (result, *result["runs"]) for check in scope["checks"]]
    outcomes = (
        ("fail", "failed"),
        ("missing", "could not be made"),
        ("warn", "gave a warning"),
        ("attested", "attested from other records"),
    )
    found = [
        f"{statuses.count(status)} {words}" for status, words in outcomes if status in statuses
    ]
    if found:
        yield f"Of {_counted(len(statuses), 'quality check')}, {joined(found)}."
    elif statuses:
        yield "Every quality check passed."


def process(chapter: Chapter) -> str:
    source, rate = chapter.test.source_as_run, chapter.writeup.operating_rate
    permitted = source.permitted_rate and f", against a permitted rate of {source.permitted_rate}"
    return rate and f"During the test, {source} ran at {rate}{permitted}".rstrip(".") + "."


def location(chapter: Chapter) -> str:
    typed = chapter.test.site.get("stack", {})
    stack, system = Stack.load(typed), chapter.system
    size = ""
    if stack.diameter.known:
        size = f"is round, with an inside diameter of {with_unit(stack.diameter, system)}"
    elif stack.width.known:
        size = f"measures {with_unit(stack.width, system)} by {with_unit(stack.depth, system)}"
    elif stack.area.known:
        size = f"has a cross-section of {with_unit(stack.area, system)}"
    distances = joined(
        f"{as_typed(typed[key])} diameters {where} a flow disturbance"
        for key, where in (
            ("diameters_after_disturbance", "downstream of"),
            ("diameters_before_disturbance", "upstream of"),
        )
        if key in typed
    )
    angle = as_typed(typed.get("mean_null_angle"))
    return _paragraph(
        (
            size and f"The duct {size}.",
            distances and f"The ports are {distances}.",
            angle and f"The mean null angle of the cyclonic-flow check was {angle}.",
        )
    )


def methods(chapter: Chapter) -> str:
    if not chapter.runs:
        return ""
    labs, outside = labs_that_weighed(chapter.containers), weighed_elsewhere(chapter.containers)
    return _paragraph(
        (
            f"The test has {_counted(len(chapter.runs), 'run')} by {chapter.test.method.title}.",
            f"The method, in outline: {chapter.test.method.summary}",
            f"Results are stated at {chapter.result['reference']}." if chapter.result else "",
            f"Weighed elsewhere: {_counted(len(outside), 'container')}." if outside else "",
            f"{joined(labs)} made the {'other ' if outside else ''}weighings." if labs else "",
        )
    )
