"""Nozzles, pitots, cyclones, field balances and weights: Method 5 §10.1, §10.2 and §10.7."""

from typing import Annotated

from methods.calibration.inputs import needed, of_run
from methods.calibration.procedure import Bench, Procedure, as_typed, unit_of
from methods.equations.expression import Reading, greatest, least, mean
from methods.framework import criteria
from methods.framework.checks import confirmed, within
from methods.quantities import kinds
from methods.schema.inputs import Choice, Measure
from methods.schema.section import ABSENT, Section, measure_of
from methods.shared.train.inputs import OUTCOMES, TrainCalibration


def _as_on_sheet(name: str) -> Measure:
    return needed(measure_of(TrainCalibration, name))


class Nozzle(Section):
    nozzle_1: Annotated[Reading, _as_on_sheet("nozzle_1")] = ABSENT
    nozzle_2: Annotated[Reading, _as_on_sheet("nozzle_2")] = ABSENT
    nozzle_3: Annotated[Reading, _as_on_sheet("nozzle_3")] = ABSENT


class Inspection(Section):
    inspection: Annotated[str, Choice("Dimensions and condition", OUTCOMES, required=True)] = ABSENT


class Pitot(Inspection):
    pitot_coefficient: Annotated[Reading, needed(of_run("pitot_coefficient"))] = ABSENT


class Weight(Inspection):
    mass: Annotated[
        Reading, Measure("Certified mass", "m", kinds.WEIGHT, ("0.1 mg", "50 kg"), required=True)
    ] = ABSENT


class FieldBalance(Section):
    field_balance_weight: Annotated[Reading, _as_on_sheet("field_balance_weight")] = ABSENT
    field_balance_reading: Annotated[Reading, _as_on_sheet("field_balance_reading")] = ABSENT


class BalanceAndWeight(Inspection):
    field_balance_weight: Annotated[Reading, _as_on_sheet("field_balance_weight")] = ABSENT


def _measure_nozzle(readings: Nozzle, bench: Bench) -> None:
    clause, sizes = "Method 5 §10.1", [size for _, size in readings.readings()]
    diameter = bench.step("diameter", "Nozzle diameter", "Dn", kinds.NOZZLE, mean(sizes), clause)
    spread = bench.step("spread", "Spread", "ΔDn", kinds.NOZZLE, greatest(*sizes) - least(*sizes))
    bench.judge("Roundness", clause, within(spread, high=criteria.NOZZLE_ROUNDNESS))
    bench.give("nozzle_diameter", diameter, unit_of(sizes[0]))
    as_typed(readings, bench, "calibration.")


def _inspect(readings: Inspection, bench: Bench) -> None:
    bench.judge("Dimensions and condition", "", confirmed(readings.inspection, "An inspection"))
    as_typed(readings, bench)


def _inspect_balance(readings: BalanceAndWeight, bench: Bench) -> None:
    bench.judge("Dimensions and condition", "", confirmed(readings.inspection, "An inspection"))
    as_typed(readings, bench, "calibration.")


def _check_balance(readings: FieldBalance, bench: Bench) -> None:
    error = abs(readings.field_balance_reading - readings.field_balance_weight)
    error = bench.step("error", "Balance error", "δm", kinds.WATER_MASS, error)
    bench.judge("Accuracy", "Method 5 §10.7", within(error, high=criteria.FIELD_BALANCE_ERROR))
    as_typed(readings, bench, "calibration.")


PROCEDURES = (
    Procedure("nozzle", "Three diameters", "Method 5 §10.1", "nozzle", Nozzle, _measure_nozzle),
    Procedure("pitot", "Coefficient and inspection", "Method 5 §10.2", "pitot", Pitot, _inspect),
    Procedure("cyclone", "Inspection", "", "cyclone", Inspection, _inspect),
    Procedure("weight", "From a certificate", "", "weight", Weight, _inspect),
    Procedure(
        "field-balance",
        "Daily check",
        "Method 5 §10.7",
        "field_balance",
        FieldBalance,
        _check_balance,
        months=0,
    ),
    Procedure(
        "field-balance-inspection",
        "Inspection, and the weight for its daily check",
        "",
        "field_balance",
        BalanceAndWeight,
        _inspect_balance,
    ),
)
