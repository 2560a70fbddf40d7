"""Sentences about a result that pages, exports and reports share."""

from collections.abc import Sequence

from methods.framework.wording import runs_named
from methods.output.result import DispositionResult, LimitResult

NO_VERDICT = "No verdict"
BELOW_ZERO = "The average is below zero, as weighed, so it is no share of the limit."


def why_no_verdict(limit: LimitResult) -> str:
    """The reason for having no verdict. Results of edition 1 hold none, so one is supplied."""
    return limit["withheld"] or (limit["needs"] and f"Needs: {limit['needs']}.")


def remarks_on(limit: LimitResult) -> list[str]:
    """What must be read with a limit's average, whatever the verdict."""
    every, unit = limit["with_left_out"], limit["unit"]
    remarks = (
        limit["unrounded"] and f"Rounded from {limit['unrounded']} {unit}.",
        limit["figure"] and not limit["percent_of_limit"] and BELOW_ZERO,
        every and f"With {runs_named(every['runs'])}, the average is {every['figure']} {unit}.",
        limit["accepted_runs"] and f"Counted by decision: {runs_named(limit['accepted_runs'])}.",
        limit["incomplete_runs"]
        and f"Required checks are missing in {runs_named(limit['incomplete_runs'])}.",
    )
    return [each for each in remarks if each]


def attribution(disposition: DispositionResult) -> str:
    when = disposition["at"] and f", {disposition['at']}"
    approval = disposition["approval"] and f" Agency's approval: {disposition['approval']}."
    return f"{disposition['said']} by {disposition['by']}{when}.{approval}"


def in_a_paragraph(disposition: DispositionResult) -> str:
    state = "" if disposition["state"] == "in force" else f"{disposition['state'].upper()}. "
    return " ".join(
        [
            f"{state}{disposition['title']}, {disposition['where']}.",
            attribution(disposition),
            *disposition["lapses"],
            f"Reason: {disposition['reason']}",
        ]
    )


def made_together(dispositions: Sequence[DispositionResult]) -> list[list[DispositionResult]]:
    """Groups the dispositions that were made together, so that their reason is printed once."""
    groups: dict[tuple[str, ...], list[DispositionResult]] = {}
    for each in dispositions:
        key = (each["decision"], each["reason"], each["by"], each["at"], each["approval"])
        groups.setdefault(key, []).append(each)
    return list(groups.values())
