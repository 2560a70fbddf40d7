"""What a permit asks of a test: its limits, and the terms on which they are judged."""

from collections.abc import Iterator
from typing import Annotated

from methods.equations.expression import Reading, Term, fixed
from methods.quantities import kinds
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Measure, Text
from methods.schema.results import LIMIT_LABELS, LIMITABLE
from methods.schema.section import ABSENT, Section
from methods.schema.size_limits import MOST_RUNS, MOST_STACKS

# The keys of a run's `process` that a load can be measured by.
LOAD_BASES = {
    "production_rate": ("Production rate", kinds.PRODUCTION),
    "heat_input": ("Heat input", kinds.HEAT_INPUT),
    "power_output": ("Power output", kinds.POWER),
}

_LIMIT_KINDS = tuple(dict.fromkeys(kind for _, kind in LIMITABLE.values()))
# A result per heat input is not among them: by an F factor, each stack's is per its own fuel.
_KINDS_THAT_ADD = (kinds.MASS_RATE, kinds.PER_PRODUCTION, kinds.PER_OUTPUT)
_WHOLE_YEAR = fixed("8760 h", kinds.HOURS, "Hy", "Hours in a year")
_WHOLE_DAY = fixed("24 h", kinds.HOURS, "Hd", "Hours in a day")


def _fractional(reading: Reading) -> bool:
    return reading.value is not None and reading.value % 1 != 0


class Limit(Section):
    result: Annotated[
        str,
        Choice("Applies to", LIMIT_LABELS, required=True),
    ] = ABSENT
    value: Annotated[
        Reading,
        Measure("Limit", "limit", kinds.CONCENTRATION, other_kinds=_LIMIT_KINDS, required=True),
    ] = ABSENT
    citation: Annotated[str, Text("Permit or rule")] = ABSENT
    rounding: Annotated[
        str | None,
        Choice(
            "Rounding",
            {"none": "None", "limit": "To the limit's figures"},
            help="Of the average, before it is compared. Every digit typed in the limit counts.",
        ),
    ] = ABSENT
    greatest_deviation: Annotated[
        Reading,
        Measure(
            "Cap on standard deviation",
            "smax",
            kinds.PERCENT,
            other_kinds=_LIMIT_KINDS,
            help="Of the runs: as a percentage of their mean, or in a unit like the limit's.",
        ),
    ] = ABSENT
    stacks: Annotated[
        Reading,
        Measure(
            "Stacks in total",
            "n",
            kinds.COUNT,
            ("1", str(MOST_STACKS)),
            help="If the limit is on the total of several stacks: how many, with this one.",
        ),
    ] = ABSENT

    @property
    def stack_count(self) -> int:
        return int(self.stacks.value or 1)

    @property
    def figures(self) -> int | None:
        """The significant figures that the average is rounded to, if it is rounded."""
        typed = self.value.typed
        return len(typed.number.as_tuple().digits) if typed and self.rounding == "limit" else None

    @property
    def caps_share_of_mean(self) -> bool:
        return self.greatest_deviation.kind is kinds.PERCENT

    def contradictions(self) -> Iterator[Problem]:
        label, kind = LIMITABLE[self.result]
        units, cap = ", ".join(kind.choices("metric")), self.greatest_deviation
        if self.value.typed and not kind.accepts(self.value.typed.unit):
            yield Problem(("value",), f"{label} needs a unit such as {units}.")
        elif not self.value.exceeds(0):
            yield Problem(("value",), "A limit must be above zero.")
        if cap.typed and not (self.caps_share_of_mean or kind.accepts(cap.typed.unit)):
            yield Problem(("greatest_deviation",), f"This cap needs a unit such as %, {units}.")
        elif cap.known and not cap.exceeds(0):
            yield Problem(("greatest_deviation",), "A cap must be above zero.")
        if _fractional(self.stacks):
            yield Problem(("stacks",), "This is a whole number.")
        elif self.stack_count > 1 and kind not in _KINDS_THAT_ADD:
            reason = "Only mass rates, and results per production or output, add over stacks."
            yield Problem(("stacks",), reason)
        elif self.stack_count > 1 and cap.known:
            reason = "A cap is on one stack's runs. Put it on a limit of each stack's own test."
            yield Problem(("greatest_deviation",), reason)

    def oddities(self) -> Iterator[Problem]:
        if self.figures == 1:
            yield Problem(
                ("value",),
                "The average will be rounded to one figure. If the permit means two, type both.",
            )


class Permit(Section):
    runs: Annotated[
        Reading,
        Measure(
            "Runs needed",
            "n",
            kinds.COUNT,
            ("1", str(MOST_RUNS)),
            help="Three for the EPA and EPS methods if left empty. ISO 25597 sets no number.",
        ),
    ] = ABSENT
    hours_a_year: Annotated[
        Reading,
        Measure(
            "Operating hours a year",
            "Hy",
            kinds.HOURS,
            ("1 h", "8784 h"),
            help="For a yearly limit. 8,760 h if left empty.",
        ),
    ] = ABSENT
    hours_a_day: Annotated[
        Reading,
        Measure(
            "Operating hours a day",
            "Hd",
            kinds.HOURS,
            ("1 min", "24 h"),
            help="For a daily limit, and for soot blowing. 24 h if left empty.",
        ),
    ] = ABSENT
    soot_blowing: Annotated[
        Reading,
        Measure(
            "Soot blowing a day",
            "S",
            kinds.HOURS,
            ("1 s", "24 h"),
            help="If given, runs with and without soot blowing are weighted by time.",
        ),
    ] = ABSENT
    load_basis: Annotated[
        str | None,
        Choice("Load is measured by", {key: name for key, (name, _) in LOAD_BASES.items()}),
    ] = ABSENT
    permitted_rate: Annotated[
        Reading,
        Measure(
            "Permitted rate",
            "Rmax",
            kinds.PRODUCTION,
            other_kinds=(kinds.HEAT_INPUT,),
            help="Each run's load is given as a share of this.",
        ),
    ] = ABSENT
    least_load: Annotated[
        Reading,
        Measure(
            "Least load",
            "Lmin",
            kinds.PERCENT,
            ("1 %", "100 %"),
            help="A run below this share of the permitted rate fails.",
        ),
    ] = ABSENT
    negative_masses: Annotated[
        str | None,
        Choice(
            "Negative masses",
            {"as_weighed": "Count as weighed", "zero": "Count as zero"},
            help="Of a container, and of a fraction after its blank. As weighed if left empty.",
        ),
    ] = ABSENT

    @property
    def yearly_hours(self) -> Term:
        return self.hours_a_year.otherwise(_WHOLE_YEAR)

    @property
    def daily_hours(self) -> Term:
        return self.hours_a_day.otherwise(_WHOLE_DAY)

    @property
    def zeroes_negatives(self) -> bool:
        return self.negative_masses == "zero"

    def contradictions(self) -> Iterator[Problem]:
        if _fractional(self.runs):
            yield Problem(("runs",), "This is a whole number.")
        if self.soot_blowing.exceeds(self.daily_hours):
            yield Problem(("soot_blowing",), "This is more than the operating hours of a day.")
        yield from self._load_contradictions()

    def _load_contradictions(self) -> Iterator[Problem]:
        rate = self.permitted_rate
        if rate.typed is None:
            if self.least_load.known or self.load_basis:
                yield Problem(("permitted_rate",), "A load is a share of this, so give it too.")
        elif self.load_basis is None:
            yield Problem(("load_basis",), "Say what the permitted rate is a rate of.")
        elif not LOAD_BASES[self.load_basis][1].accepts(rate.typed.unit):
            name, kind = LOAD_BASES[self.load_basis]
            units = ", ".join(kind.choices("metric"))
            yield Problem(("permitted_rate",), f"{name} needs a unit such as {units}.")
        elif not rate.exceeds(0):
            yield Problem(("permitted_rate",), "A permitted rate must be above zero.")
