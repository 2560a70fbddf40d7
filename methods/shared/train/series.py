"""The checks of a train's equipment that are made once, and serve more than one run.

Two are left out. The meter box leak check is made after each run when it supports Yqa (Method 5
§16.3.1.2). The post-test meter factor is shared by the equations themselves (§10.3.3).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class SeriesCheck:
    """Inputs are named by their dotted keys on the field sheet."""

    id: str
    title: str
    inputs: tuple[str, ...]
    # Two runs have the same equipment if they name the same items of this sort, and agree in
    # the inputs of `known_by`.
    sort: str
    known_by: tuple[str, ...] = ()
    holds_for: Literal["day", "series", "item"] = "series"
    # Conditions of the check, each with the input of its own run that stands in when it is empty.
    conditions: Mapping[str, str] = field(default_factory=dict, hash=False)


SERIES_CHECKS = (
    # Method 5 §9.2.1.1: once, before the field test.
    SeriesCheck(
        id="yc",
        title="Yc check",
        inputs=("calibration.field_check_volume", "calibration.field_check_temperature"),
        sort="meter_box",
        known_by=("meter_id", "meter_factor"),
        conditions={"calibration.field_check_pressure": "barometric_pressure"},
    ),
    # §10.1: before first use, and again only after damage.
    SeriesCheck(
        id="nozzle",
        title="nozzle measurements",
        inputs=("calibration.nozzle_1", "calibration.nozzle_2", "calibration.nozzle_3"),
        sort="nozzle",
        known_by=("nozzle_diameter",),
        holds_for="item",
    ),
    # §10.5: after each series. The meter box holds the readout, which is part of the system.
    SeriesCheck(
        id="thermocouple",
        title="thermocouple check",
        inputs=("calibration.sensor_reading", "calibration.sensor_reference"),
        sort="temperature_sensor",
        known_by=("meter_id",),
    ),
    # §10.7: daily, before use.
    SeriesCheck(
        id="field_balance",
        title="field balance check",
        inputs=("calibration.field_balance_reading", "calibration.field_balance_weight"),
        sort="field_balance",
        holds_for="day",
    ),
)
