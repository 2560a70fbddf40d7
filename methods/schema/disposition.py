"""A person's decision on a check that was not met, as the test file holds it."""

from datetime import datetime
from typing import Annotated

from methods.equations.expression import Reading
from methods.quantities import kinds
from methods.schema.inputs import Choice, Measure, Moment, Text, Texts
from methods.schema.section import ABSENT, Section

# Each decision, and what a check is called once it has been made.
DECISIONS = {
    "accept": "Accepted",
    "reject": "Rejected",
    "attest": "Attested",
    "explain": "Left undecided",
}
# The decisions that a check of each status is open to.
OPEN_TO = {"fail": ("accept", "reject", "explain"), "missing": ("attest", "accept", "explain")}

LONGEST_REASON = 2000


class Disposition(Section):
    check: Annotated[str, Text("Check", longest=60, required=True, help="Its id.")] = ABSENT
    runs: Annotated[
        tuple[str, ...],
        Texts("Runs", longest=20, help="Their ids. Every run, or the whole test, if absent."),
    ] = ABSENT
    decision: Annotated[str, Choice("Decision", DECISIONS, required=True)] = ABSENT
    reason: Annotated[str, Text("Reason", longest=LONGEST_REASON, required=True)] = ABSENT
    by: Annotated[str, Text("Decided by", required=True)] = ABSENT
    at: Annotated[datetime | None, Moment("Decided at")] = ABSENT
    approval: Annotated[str, Text("Agency's approval", help="Its reference.")] = ABSENT
    found: Annotated[
        tuple[str, ...],
        Texts(
            "Findings decided on",
            longest=20_000,
            help="If given, the decision lapses for a check whose `grounds` are none of these.",
        ),
    ] = ABSENT
    edition: Annotated[
        Reading,
        Measure(
            "Edition",
            "e",
            kinds.COUNT,
            ("1", "1000000"),
            help="Of the engine that worded `found`. In another, only their figures must agree.",
        ),
    ] = ABSENT

    def reaches(self, run_id: str | None) -> bool:
        """`run_id` is None for a check of the whole test."""
        return run_id is None or not self.runs or run_id in self.runs
