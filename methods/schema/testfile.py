"""The parts of the test file that do not depend on the method."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Annotated, ClassVar, Generic, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from methods.equations.expression import Reading
from methods.quantities import kinds
from methods.quantities.kinds import SYSTEMS
from methods.schema.containers import Container
from methods.schema.disposition import Disposition
from methods.schema.equipment import UsedItem
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Choices, Group, Measure, Moment, Table, Text
from methods.schema.permit import Limit as Limit
from methods.schema.permit import Permit
from methods.schema.roles import CATCH, CORRECTED_CATCH, Role
from methods.schema.section import ABSENT, EMPTY_GROUP, Section
from methods.schema.site import Fuel, FuelShare, Stack, share_problems

FORMAT = "fluebook-test/1"

# The standard library searches the disk on every call.
zone_names = cache(available_timezones)


class Reference(Section):
    temperature: Annotated[
        Reading,
        Measure(
            "Reference temperature",
            "Tstd",
            kinds.TEMPERATURE,
            ("-10 degC", "40 degC"),
            help="The method's own if left empty.",
        ),
    ] = ABSENT
    pressure: Annotated[
        Reading,
        Measure(
            "Reference pressure",
            "Pstd",
            kinds.PRESSURE,
            ("90 kPa", "110 kPa"),
            help="101.325 kPa if left empty.",
        ),
    ] = ABSENT
    oxygen: Annotated[
        Reading, Measure("Reference oxygen", "O₂ref", kinds.PERCENT, ("0 %", "20.8 %"))
    ] = ABSENT
    air_oxygen: Annotated[
        Reading,
        Measure(
            "Oxygen in air",
            "O₂air",
            kinds.PERCENT,
            ("20.9 %", "21 %"),
            help="For the correction to reference oxygen. 20.9 % if left empty.",
        ),
    ] = ABSENT
    carbon_dioxide: Annotated[
        Reading,
        Measure(
            "Reference carbon dioxide", "CO₂ref", kinds.PERCENT, ("0.1 %", "100 %"), ("3 %", "20 %")
        ),
    ] = ABSENT


class Plan(Section):
    """What is settled before a test. A method adds its `options`."""

    limits: Annotated[list[Limit], Table("Emission limits", spare=2)] = []
    reference: Annotated[Reference, Group("Reference conditions")] = EMPTY_GROUP
    permit: Annotated[
        Permit,
        Group("Terms of the permit", help="Only where the permit or its rule asks.", last=True),
    ] = EMPTY_GROUP

    @property
    def choices(self) -> Choices:
        options = vars(self).get("options")
        return {} if options is None else dict(vars(options))

    def contradictions(self) -> Iterator[Problem]:
        for index, limit in enumerate(self.limits):
            for suffix, name in (("_at_o2", "oxygen"), ("_at_co2", "carbon_dioxide")):
                if limit.result.endswith(suffix) and not getattr(self.reference, name).known:
                    yield Problem(("reference", name), f"Limit {index + 1} is corrected to this.")


class Site(Section):
    stack: Annotated[
        Stack, Group("Stack", help="A diameter, or a width and a depth, or an area.")
    ] = EMPTY_GROUP
    fuel: Annotated[Fuel, Group("Fuel", help="For rates per heat input.")] = EMPTY_GROUP


class MeasuredSite(Site):
    """A site whose stack has a size. A source needs one, though a test file can go without."""

    def contradictions(self) -> Iterator[Problem]:
        if not any(each.known for each in (self.stack.cross_section, self.stack.depth)):
            yield Problem(
                ("stack", "diameter"), "Give a diameter, a width and a depth, or an area."
            )


class About(Section):
    title: Annotated[str, Text("Test")] = ABSENT
    facility: Annotated[str, Text("Facility")] = ABSENT
    source: Annotated[str, Text("Source")] = ABSENT
    condition: Annotated[str, Text("Operating condition")] = ABSENT
    timezone: Annotated[str, Text("Time zone")] = ABSENT
    units: Annotated[str | None, Choice("Units shown", dict(SYSTEMS.items()))] = ABSENT

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone or "UTC")

    def contradictions(self) -> Iterator[Problem]:
        if self.timezone and self.timezone not in zone_names():
            yield Problem(("timezone",), "Not a time zone name such as America/Chicago.")


class Process(Section):
    production_rate: Annotated[
        Reading, Measure("Production rate", "P", kinds.PRODUCTION, ("1 g/h", "1000000 t/h"))
    ] = ABSENT
    heat_input: Annotated[
        Reading,
        Measure(
            "Heat input",
            "H",
            kinds.HEAT_INPUT,
            ("100 W", "100000 MW"),
            help="Used when the fuel has no F factor.",
        ),
    ] = ABSENT
    power_output: Annotated[
        Reading, Measure("Power output", "W", kinds.POWER, ("100 W", "100000 MW"))
    ] = ABSENT
    soot_blowing: Annotated[
        Reading,
        Measure(
            "Soot blowing",
            "A",
            kinds.TIME,
            ("0 min", "1000 h"),
            help="For how much of the sampling time, if at all.",
        ),
    ] = ABSENT


class Run(Section):
    roles: ClassVar[tuple[Role, ...]] = ()
    # The forms in which it can take one net mass in place of its containers' own.
    wholes: ClassVar[tuple[Role, ...]] = ()

    id: Annotated[str, Text("Run", longest=20, required=True)] = ABSENT
    start: Annotated[datetime | None, Moment("Start")] = ABSENT
    end: Annotated[datetime | None, Moment("End")] = ABSENT
    containers: Annotated[dict[str, Container], Table("Containers", managed=True)] = {}
    equipment: Annotated[list[UsedItem], Table("Equipment", managed=True)] = []
    process: Annotated[Process, Group("Process", last=True)] = EMPTY_GROUP
    fuels: Annotated[
        list[FuelShare],
        Table(
            "Fuel of this run",
            help="Only if it is not the source's: the run's own F factor, or each fuel of a mix.",
            last=True,
        ),
    ] = []
    excluded: Annotated[
        str,
        Text(
            "Reason to exclude this run",
            longest=1000,
            help="Anything written here leaves the run out of the average.",
            last=True,
        ),
    ] = ABSENT
    notes: Annotated[str, Text("Notes", longest=4000, help="Printed in the report.", last=True)] = (
        ABSENT
    )

    def holding(self, role: Role) -> dict[str, Container]:
        keys = sorted(filter(role.matches, self.containers), key=lambda key: (len(key), key))
        return {key: self.containers[key] for key in keys}

    @property
    def whole(self) -> Role | None:
        """The role of its whole catch, if that is how its mass is given."""
        return next((role for role in self.wholes if role.key in self.containers), None)

    @classmethod
    def why_no_whole(cls, key: str) -> str:
        """Empty if the method can take a whole catch under this key."""
        if any(role.key == key for role in cls.wholes):
            return ""
        if cls.wholes:
            return "This method subtracts no blank, so give the whole catch as it was weighed."
        return (
            "This method works its size fractions or other parts of the catch apart, so it needs "
            "each container's own mass, and cannot take a whole catch."
        )

    def _faults_of_whole(self, key: str) -> Iterator[Problem]:
        path, whole = ("containers", key), self.whole
        if reason := self.why_no_whole(key):
            yield Problem(path, reason)
        elif whole is None or whole.key != key:
            yield Problem(path, "Give the whole catch once: before the blank, or less it.")
        elif self.containers[key].tare or self.containers[key].final:
            yield Problem(path, "A whole catch is a net mass, and has no weighings.")
        else:
            for part, held in self.containers.items():
                if whole.stands_for(part) and (held.net.known or held.final):
                    reason = "Give the whole catch or its containers' masses, not both."
                    yield Problem(("containers", part), reason)

    def contradictions(self) -> Iterator[Problem]:
        if self.start and self.end and self.end <= self.start:
            yield Problem(("end",), "The run must end after it starts.")
        yield from (each.under(("fuels",)) for each in share_problems(self.fuels))
        for key in self.containers:
            if key in (CATCH, CORRECTED_CATCH):
                yield from self._faults_of_whole(key)
            elif not any(role.matches(key) for role in self.roles):
                roles = ", ".join(role.key for role in self.roles) or "none"
                yield Problem(("containers", key), f"Unknown container. This method has: {roles}.")


MethodRun = TypeVar("MethodRun", bound=Run)


class TestFile(Site, Plan, Generic[MethodRun]):
    format: Annotated[str, Choice("Format", {FORMAT: FORMAT}, required=True)] = ABSENT
    method: Annotated[str, Text("Method", required=True)] = ABSENT
    about: Annotated[About, Group("About")] = EMPTY_GROUP
    runs: Annotated[list[MethodRun], Table("Runs")] = []
    dispositions: Annotated[list[Disposition], Table("Decisions on checks", managed=True)] = []

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        if not self.runs:
            yield Problem(("runs",), "A test needs at least one run.")
        seen: set[str] = set()
        for index, run in enumerate(self.runs):
            if run.id in seen:
                yield Problem(("runs", index, "id"), f"Another run is also called “{run.id}”.")
            seen.add(run.id)
            for key in run.containers:
                fitting = [role for role in run.roles if role.matches(key)]
                if fitting and not any(role.applies(self.choices) for role in fitting):
                    reason = f"This container is used only when {fitting[0].when}."
                    yield Problem(("runs", index, "containers", key), reason)
        for index, disposition in enumerate(self.dispositions):
            for run_id in (each for each in disposition.runs if each not in seen):
                yield Problem(("dispositions", index, "runs"), f"No run is called “{run_id}”.")
