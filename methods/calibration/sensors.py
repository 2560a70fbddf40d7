"""Sensors read beside a standard: Method 5 §10.5 and §10.6, and ISO 25597 §10.1."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Annotated, Any

from methods.calibration.procedure import Bench, Procedure, percent
from methods.equations.expression import Reading, Step, Term, fixed
from methods.framework.checks import each_within
from methods.quantities import kinds
from methods.schema.inputs import Bounds, Measure, Table
from methods.schema.section import ABSENT, Section

Comparison = Callable[[Any, Bench], None]


def _comparisons(kind: kinds.Kind, possible: Bounds) -> type[Section]:
    as_read = Measure("As read", "X", kind, possible, required=True)
    by_standard = replace(as_read, label="Standard", symbol="Xs")

    class Pair(Section):
        reading: Annotated[Reading, as_read] = ABSENT
        standard: Annotated[Reading, by_standard] = ABSENT

    class Comparisons(Section):
        points: Annotated[list[Pair], Table("Readings beside the standard", spare=3)] = []

    return Comparisons


def _worst(errors: Sequence[Step]) -> int:
    return max(range(len(errors)), key=lambda index: abs(float(errors[index].value or 0)))


def _by_difference(clause: str, limit: Term, *, thermocouple: bool = False) -> Comparison:
    def work(readings: Any, bench: Bench) -> None:
        errors = [
            bench.step(
                f"error.{n}", f"Error at point {n}", "δ", limit.kind, abs(p.reading - p.standard)
            )
            for n, p in enumerate(readings.points, 1)
        ]
        bench.judge("Agreement with the standard", clause, each_within(errors, high=limit))
        if errors and thermocouple:
            worst = readings.points[_worst(errors)]
            bench.give("calibration.sensor_reading", worst.reading)
            bench.give("calibration.sensor_reference", worst.standard)

    return work


def _by_share(clause: str, most: int, key: str) -> Comparison:
    def work(readings: Any, bench: Bench) -> None:
        errors = [
            bench.step(
                f"error.{n}",
                f"Error at point {n}",
                "δ",
                kinds.PERCENT,
                (p.reading - p.standard) / p.standard,
            )
            for n, p in enumerate(readings.points, 1)
        ]
        limits = (percent(-most), percent(most))
        bench.judge("Agreement with the standard", clause, each_within(errors, *limits))
        if errors:
            bench.give(f"calibration.{key}", errors[_worst(errors)], "%", apart_from=limits)

    return work


_TEMPERATURES = _comparisons(kinds.TEMPERATURE, ("-70 degC", "500 degC"))
_FLOWS = _comparisons(kinds.LEAK_RATE, ("0.001 L/min", "100 m3/min"))
_HUMIDITIES = _comparisons(kinds.PERCENT, ("0.1 %", "100 %"))
_PRESSURES = _comparisons(
    replace(kinds.GAUGE, also=("Pa", "kPa", "mmHg", "inHg")), ("-110 kPa", "1000 kPa")
)
_BAROMETERS = _comparisons(kinds.PRESSURE, ("40 kPa", "120 kPa"))


def _thermometer(id_: str, title: str, clause: str, limit: str, months: int | None) -> Procedure:
    work = _by_difference(clause, fixed(limit, kinds.TEMPERATURE_DIFFERENCE), thermocouple=True)
    return Procedure(
        id_,
        title,
        clause,
        "temperature_sensor",
        _TEMPERATURES,
        work,
        months=months,
        dated_as="calibration.sensors_at",
    )


def _iso(
    id_: str,
    title: str,
    section: str,
    sort: str,
    readings: type[Section],
    *,
    most: int,
    months: int,
    keys: tuple[str, str],
) -> Procedure:
    clause, (error_key, date_key) = f"ISO 25597 §{section}", keys
    work = _by_share(clause, most, error_key)
    return Procedure(
        id_, title, clause, sort, readings, work, months=months, dated_as=f"calibration.{date_key}"
    )


PROCEDURES = (
    _thermometer("temperature-epa", "Within 2 °F", "Method 5 §10.5", "2 degR", None),
    _thermometer("temperature-iso", "Within 2 °C", "ISO 25597 §10.1.4", "2 K", 3),
    _iso(
        "flow-stack-gas",
        "Stack gas or dilution air meter",
        "10.1.2",
        "flow_sensor",
        _FLOWS,
        most=4,
        months=6,
        keys=("sample_meter_error", "flow_meters_at"),
    ),
    _iso(
        "flow-sampling",
        "Filter or sampling system meter",
        "10.1.2",
        "flow_sensor",
        _FLOWS,
        most=4,
        months=3,
        keys=("filter_meter_error", "filter_meter_at"),
    ),
    _iso(
        "humidity",
        "Within 3 % of reading",
        "10.1.5",
        "humidity_sensor",
        _HUMIDITIES,
        most=3,
        months=1,
        keys=("hygrometer_error", "hygrometer_at"),
    ),
    _iso(
        "pressure",
        "Within 2 % of reading",
        "10.1.6",
        "pressure_sensor",
        _PRESSURES,
        most=2,
        months=3,
        keys=("pressure_sensor_error", "pressure_sensors_at"),
    ),
    Procedure(
        "barometer",
        "Beside a standard barometer",
        "Method 5 §10.6",
        "barometer",
        _BAROMETERS,
        _by_difference("Method 5 §6.1.2", fixed("0.1 inHg", kinds.PRESSURE)),
    ),
)
