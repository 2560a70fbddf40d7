"""The plans, runs and test files of the two dilution methods, and what cannot be true of them."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Generic, TypeVar

from methods.equations.expression import Reading, mean
from methods.framework import criteria
from methods.framework.declaration import WorkedRun
from methods.physics.cyclone import PARTICLE_SIZE
from methods.published.dilution import inputs
from methods.published.dilution import roles as containers
from methods.quantities import kinds
from methods.schema.containers import Container
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Table
from methods.schema.roles import Role
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.schema.site import LOWEST_STACK_PRESSURE
from methods.schema.testfile import Plan, TestFile
from methods.shared.pairs import PairedRun, grouping_problems
from methods.shared.train.inputs import temperature
from methods.shared.train.run import TrainRun

_TRAIN = declared(TrainRun)


class DilutionRun(PairedRun):
    barometric_pressure: Annotated[Reading, _TRAIN["barometric_pressure"]] = ABSENT
    static_pressure: Annotated[Reading, _TRAIN["static_pressure"]] = ABSENT
    pitot_coefficient: Annotated[Reading, _TRAIN["pitot_coefficient"]] = ABSENT
    nozzle_diameter: Annotated[Reading, _TRAIN["nozzle_diameter"]] = ABSENT
    gas: Annotated[inputs.StackGas, Group("Stack gas, dry basis")] = EMPTY_GROUP
    points: Annotated[list[inputs.Interval], Table("Point readings", spare=12)] = []
    dilution: Annotated[inputs.Dilution, Group("Dilution")] = EMPTY_GROUP
    traverse: Annotated[
        list[inputs.TraversePoint], Table("Velocity traverses, for single-point sampling", spare=4)
    ] = []
    sampling_point: Annotated[
        inputs.SamplingPoint, Group("Single sampling point", help="Read with each traverse.")
    ] = EMPTY_GROUP
    leak_checks: Annotated[
        list[inputs.LeakCheck],
        Table("Leak checks", starter=({"when": "pre"}, {"when": "post"}), spare=2),
    ] = []
    calibration: Annotated[inputs.DiluterCalibration, Group("Calibrations")] = EMPTY_GROUP

    @property
    def traverses(self) -> dict[str, list[Reading]]:
        """The velocity heads of each traverse that has any, as "before" or "after"."""
        both = {
            "before": [point.dp_before for point in self.traverse],
            "after": [point.dp_after for point in self.traverse],
        }
        return {when: heads for when, heads in both.items() if any(dp.known for dp in heads)}

    @property
    def reads_velocity_while_sampling(self) -> bool:
        return any(point.dp.known for point in self.points)

    def leaks(self, when: str, part: str) -> list[inputs.LeakCheck]:
        return [c for c in self.leak_checks if (c.when, c.part or "probe") == (when, part)]

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        if LOWEST_STACK_PRESSURE.exceeds(self.barometric_pressure + self.static_pressure):
            yield Problem(("static_pressure",), "This suction leaves almost no gas in the stack.")
        no_velocity = "Every Δp is zero, so the gas has no velocity."
        if mean([point.dp for point in self.points]).value == 0:
            yield Problem(("points", 0, "dp"), no_velocity)
        for when, heads in self.traverses.items():
            if mean(heads).value == 0:
                yield Problem(("traverse", 0, f"dp_{when}"), no_velocity)
        for name, head in self.sampling_point.readings():
            if head.value == 0:
                yield Problem(("sampling_point", name), "The sampling point must have a velocity.")
        for index, check in enumerate(self.leak_checks):
            if check.when == "post" and check is not self.leaks("post", check.part or "probe")[0]:
                yield Problem(("leak_checks", index, "when"), "A part has one post-test check.")
        tracer = self.dilution.tracer
        if tracer.stack_basis == "dry" and tracer.stack.exceeds(tracer.diluted):
            wet = tracer.stack * (1 - self.gas.moisture)
            if wet.known and not wet.exceeds(tracer.diluted):
                message = "The wet stack gas holds no more tracer than the diluted gas."
                yield Problem(("dilution", "tracer", "diluted"), message)


class IsoRun(DilutionRun):
    roles: ClassVar[tuple[Role, ...]] = containers.ISO

    calibration: Annotated[inputs.IsoCalibration, Group("Calibrations")] = EMPTY_GROUP
    storage_temperature: Annotated[
        Reading, temperature("Highest filter temperature in storage", "Tst", (None, None))
    ] = ABSENT


class ProtocolRun(DilutionRun):
    roles: ClassVar[tuple[Role, ...]] = containers.PROTOCOL

    species: Annotated[list[inputs.Species], Table("Species in the diluted sample", spare=6)] = []

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        seen: set[str] = set()
        for index, species in enumerate(self.species):
            if species.name in seen:
                yield Problem(("species", index, "name"), f"“{species.name}” is listed twice.")
            seen.add(species.name)


class Options(Section):
    ratio_by: Annotated[
        str | None,
        Choice(
            "Dilution ratio from",
            {"flows": "Flows", "tracer": "Tracer"},
            help="If left empty, flows; or the tracer where a run has fewer than two flows.",
        ),
    ] = ABSENT


class IsoOptions(Options):
    sampling: Annotated[
        str | None,
        Choice(
            "Sampling",
            {"traverse": "At traverse points", "single_point": "At a single point"},
            help="A run with separate velocity traverses, or one point ID, is at a single point.",
        ),
    ] = ABSENT
    mean_particle_size: Annotated[
        Reading,
        Measure(
            "Mean particle size",
            "dp",
            PARTICLE_SIZE,
            ("0.001 µm", "1000 µm"),
            help="To justify PM10 from a single point.",
        ),
    ] = ABSENT
    equivalent_residence_time: Annotated[
        Reading,
        Measure(
            "Residence time shown equivalent",
            "τmin",
            criteria.SECONDS,
            ("0.1 s", "10 s"),
            help="Only if nine paired runs showed no bias against 10 s.",
        ),
    ] = ABSENT
    mixing: Annotated[
        str | None,
        Choice("Mixing", {"measured": "Measured", "warranted": "Warranted by the maker"}),
    ] = ABSENT


class ProtocolOptions(Options):
    largest_flow_angle: Annotated[
        Reading,
        Measure(
            "Largest flow angle",
            "α",
            kinds.ANGLE,
            ("0 deg", "180 deg"),
            help="To the duct's axis, at any traverse point.",
        ),
    ] = ABSENT


class DilutionPlan(Plan):
    options: Annotated[Options, Group("How the test is made")] = EMPTY_GROUP
    mixing: Annotated[list[inputs.MixingPoint], Table("Mixing profile", spare=4)] = []


class IsoPlan(DilutionPlan):
    options: Annotated[IsoOptions, Group("How the test is made")] = EMPTY_GROUP


class ProtocolPlan(DilutionPlan):
    options: Annotated[ProtocolOptions, Group("How the test is made")] = EMPTY_GROUP


RunT = TypeVar("RunT", bound=DilutionRun)


class DilutionFile(TestFile[RunT], DilutionPlan, Generic[RunT]):
    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        yield from grouping_problems(self.runs)
        yield from self._shared_container_contradictions()

    def _shared_container_contradictions(self) -> Iterator[Problem]:
        """Catches a label given twice by mistake, which would pool two rinses and halve each."""
        first: dict[str, tuple[str, str, Container]] = {}
        for index, run in enumerate(self.runs):
            for role in (role for role in run.roles if role.shared):
                for key, container in run.holding(role).items():
                    if not container.id:
                        continue
                    entry = (run.id, role.key, container)
                    run_id, role_key, known = first.setdefault(container.id, entry)
                    if (role_key, _masses(known)) != (role.key, _masses(container)):
                        yield Problem(
                            ("runs", index, "containers", key, "id"),
                            f"Run {run_id} also has a container “{container.id}”. A shared "
                            "container has the same role and masses in each run.",
                        )


def _masses(container: Container) -> tuple[object, ...]:
    return container.gain.value, container.least_detectable.value, container.net.less_than


class IsoFile(IsoPlan, DilutionFile[IsoRun]):
    pass


class ProtocolFile(ProtocolPlan, DilutionFile[ProtocolRun]):
    pass


DilutionWork = WorkedRun[DilutionFile[Any], DilutionRun]
IsoWork = WorkedRun[IsoFile, IsoRun]
ProtocolWork = WorkedRun[ProtocolFile, ProtocolRun]
