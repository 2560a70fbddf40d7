from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

from methods.equations.expression import Reading
from methods.framework.declaration import WorkedRun
from methods.framework.variants import hidden
from methods.published.epa5.inputs import BLANK, RINSE
from methods.published.wood_heaters import catch
from methods.published.wood_heaters.inputs import (
    HeaterCalibration,
    HeaterOptions,
    HeaterRun,
    Interval,
    inherited,
)
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Table, Text, When
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT, EMPTY_GROUP
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import OUTCOMES, Gas, temperature

DRAFT = Kind("pressure", "Pa", "inH2O", ("mmH2O",))

_DUAL = When("train", "dual")
_IMPINGER = When("train", "impinger")
_RINSED = When("recovery", None, "rinse")


class TunnelOptions(HeaterOptions):
    train: Annotated[
        str | None,
        Choice(
            "Sampling train",
            {
                "dry": "One dry train",
                "dual": "Two dry trains (§16.2)",
                "impinger": "Method 5H's impinger train (§16.1)",
            },
            help="One dry train if left empty. Enter each of two trains as a run.",
        ),
    ] = ABSENT
    recovery: Annotated[
        str | None,
        Choice(
            "Probe catch",
            {"rinse": "Rinsed with acetone", "weighed": "Weighed in the probe (§16.2.4.1)"},
            help="Rinsed if left empty. Only dual trains may be weighed.",
        ),
    ] = ABSENT
    weighted_average_limit: Annotated[
        Reading,
        Measure(
            "Subpart's weighted average limit",
            "Elim",
            kinds.MASS_RATE,
            ("0.01 g/h", "1 kg/h"),
            help="Only for the agreement of dual trains.",
        ),
    ] = ABSENT

    def contradictions(self) -> Iterator[Problem]:
        if self.recovery == "weighed" and self.train != "dual":
            yield Problem(("recovery",), "Only dual trains may be weighed without a rinse.")


class TunnelPlan(Plan):
    options: Annotated[TunnelOptions, Group("Train and recovery")] = EMPTY_GROUP


class TunnelInterval(Interval):
    stack_temperature: Annotated[
        Reading, temperature("Tunnel temperature", "Ts", ("0 degC", "200 degC"), "2000 degC")
    ] = ABSENT
    impinger_exit_temperature: Annotated[
        Reading, inherited(Interval, "impinger_exit_temperature", label="Dryer exit")
    ] = ABSENT
    backup_filter_temperature: Annotated[
        Reading, inherited(Interval, "backup_filter_temperature", when=_IMPINGER)
    ] = ABSENT


class TunnelCalibration(HeaterCalibration):
    field_balance_weight: Annotated[Reading, hidden(HeaterCalibration, "field_balance_weight")] = (
        ABSENT
    )
    field_balance_reading: Annotated[
        Reading, hidden(HeaterCalibration, "field_balance_reading")
    ] = ABSENT


class TunnelRun(HeaterRun):
    roles: ClassVar[tuple[Role, ...]] = (
        replace(catch.FRONT_FILTER, repeatable=False),
        replace(catch.BACKUP_FILTER, repeatable=False),
        replace(RINSE, when=_RINSED),
        Role("probe", "Probe and filter holder", "mp", "beaker", when=When("recovery", "weighed")),
        replace(catch.EXTRACT, when=_IMPINGER),
        replace(catch.IMPINGER_WATER, when=_IMPINGER),
        replace(BLANK, when=_RINSED),
        replace(catch.DICHLOROMETHANE_BLANK, when=_IMPINGER),
        replace(catch.WATER_BLANK, when=_IMPINGER),
    )
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)

    gas: Annotated[
        Gas, Group("Tunnel gas, dry basis", help="If left empty: 29 g/mol, and 4 % moisture.")
    ] = EMPTY_GROUP
    points: Annotated[list[TunnelInterval], Table("Interval readings", spare=12)] = []  # type: ignore[assignment]
    calibration: Annotated[TunnelCalibration, Group("Calibration checks")] = EMPTY_GROUP
    centroid_factor: Annotated[
        Reading,
        Measure(
            "Centroid velocity factor",
            "Fp",
            kinds.NUMBER,
            ("0.3", "2"),
            ("0.75", "1.05"),
            help="Only with the pitot at the centroid: traverse velocity over centroid velocity.",
        ),
    ] = ABSENT
    induced_draft: Annotated[
        Reading,
        Measure("Draft induced by the tunnel", "Δd", DRAFT, ("0 Pa", "1 kPa"), carried=True),
    ] = ABSENT
    smoke_capture: Annotated[str | None, Choice("All smoke captured", OUTCOMES)] = ABSENT
    pair: Annotated[
        str, Text("Pair", longest=20, help="The same for both trains of a run.", when=_DUAL)
    ] = ABSENT
    filter_diameter: Annotated[
        Reading,
        Measure(
            "Exposed filter diameter",
            "Df",
            kinds.NOZZLE,
            ("5 mm", "500 mm"),
            carried=True,
            when=_DUAL,
        ),
    ] = ABSENT


class TunnelFile(TestFile[TunnelRun], TunnelPlan):
    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        trains: Counter[str] = Counter()
        for index, run in enumerate(self.runs):
            trains[run.pair] += 1
            if run.pair and self.options.train != "dual":
                yield Problem(("runs", index, "pair"), f"A pair is used only when {_DUAL}.")
            elif run.pair and trains[run.pair] > 2:
                yield Problem(("runs", index, "pair"), f"Pair “{run.pair}” already has two trains.")


TunnelWork = WorkedRun[TunnelFile, TunnelRun]
