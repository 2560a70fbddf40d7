"""What a report of a dilution test must contain."""

from methods.framework import reporting
from methods.framework.reporting import (
    Checked,
    Content,
    Need,
    Recorded,
    Topic,
    Worked,
    Written,
    content,
)
from methods.shared.iso_25597 import reporting as iso

_PROFILE = Recorded("traverse.dp_before", "the velocity traverse")
_FILTRATION = Worked("filter_temperature", "the filter's temperature")
_CATCH = Worked("filter_gain", "the filter's gain")
_RATIO = Worked("dilution_ratio", "the dilution ratio")
_HUMIDITY = Worked("diluted_humidity", "the humidity of the diluted gas")
_BLANK_RATIO = Worked("*_blank_ratio", "the ratio to a system or field blank")

ISO_CONTENTS = (
    *iso.contents(profile=_PROFILE, filtration=_FILTRATION, catch=_CATCH, blank_ratio=_BLANK_RATIO),
    iso.clause("13.5", "Dilution ratio", _RATIO),
    iso.clause(
        "13.5",
        "Response time",
        Written("response_time", "Response time", "Of the sampling system, with its unit."),
    ),
    iso.clause("13.6", "Temperature and humidity of the diluted gas", _FILTRATION, _HUMIDITY),
    iso.clause(
        "13.6",
        "Temperature and humidity of the dilution air",
        Written("dilution_air", "Dilution air", "Its temperature and humidity in each run."),
    ),
    iso.clause("13.6", "Diluted sample volume", Worked("filter_volume", "the diluted volume")),
    iso.clause(
        "13.6",
        "Pressure drop across the filter",
        Checked("filter_pressure_drop", "the pressure drop across the filter"),
    ),
    iso.clause("13.6", "Filter face velocity", Worked("face_velocity", "the face velocity")),
    iso.clause(
        "13.7",
        "Verification of the dilution ratio",
        Checked("dilution_ratio_agreement", "the ratio found in a second way"),
    ),
)


def _entry(title: str, *needs: Need) -> Content:
    return content("Dilution protocol, Test report", title, *needs)


PROTOCOL_CONTENTS = (
    _entry("Reference to the method"),
    _entry(
        "Purpose, site, dates and participants",
        Topic.PURPOSE,
        Topic.FACILITY_ADDRESS,
        Topic.SAMPLING_DATES,
        Topic.CREW,
    ),
    _entry("How the plant ran, and how that varied", Topic.OPERATION),
    _entry("Duct dimensions and position of the points", Topic.DUCT, Topic.PORTS),
    _entry(
        "Velocity and temperature profile",
        _PROFILE,
        Recorded("points.stack_temperature", "the stack temperature of each reading"),
    ),
    _entry("O₂, CO₂, moisture and gas volumes", *reporting.STACK_GAS),
    _entry("Velocity measurement", *reporting.VELOCITY_MEASUREMENT),
    _entry("Make of the sampling system", reporting.SAMPLING_SYSTEM),
    _entry("Nozzle and filter", reporting.NOZZLE, reporting.FILTER),
    _entry("Calibration of flow meters", Checked("flow_meters", "the flow meters' calibration")),
    _entry("Filtration temperature", _FILTRATION),
    _entry("Conditioning temperature and humidity", Topic.WEIGHING_ROOM),
    _entry(
        "Correction of the apparent mass",
        Written("mass_correction", "Correction of the apparent mass", "Say so if none was made."),
    ),
    _entry(
        "Date and duration of each run",
        Topic.SAMPLING_DATES,
        Worked("sampling_time", "the sampling time"),
    ),
    _entry("Mass collected", _CATCH),
    _entry(
        "Temperature and pressure in the sampler",
        _FILTRATION,
        Recorded("dilution.aging.pressure", "the aging zone's pressure"),
    ),
    _entry("Dilution ratio and gas composition", _RATIO, _HUMIDITY, *reporting.STACK_GAS),
    _entry(
        "Sample volume and flow rate",
        Worked("sample_volume", "the sample volume"),
        Worked("cyclone_flow", "the sample's flow rate"),
    ),
    _entry("Special circumstances and incidents", Topic.INCIDENTS),
    _entry("Intermediate, raw and corrected results", Topic.RESULTS),
    _entry("Leak tests", *reporting.LEAK_CHECKS),
    _entry("Blank values", Topic.BLANKS),
    _entry("Deposits before the filter", Checked("upstream_deposits", "the deposits' mass")),
    _entry("Ratio of the measured values to the blanks", _BLANK_RATIO),
    _entry("Influences on the results, and uncertainty", Topic.INCIDENTS, Topic.RESULTS),
    _entry("Modifications of the method", Topic.MODIFICATIONS),
)
