"""A fully recorded dilution run in round numbers.

Every meter is at reference conditions: 12 L/min of sample and 288 of air make a ratio of 24 and a
factor of 25. In 120 min that is 36 m³, of which 4 pass the filter, and 1.44 m³ of stack gas.
"""

import math
from datetime import UTC, datetime, timedelta

from tests.methods.support import REMOVE, changed

END = datetime(2026, 3, 18, 12, tzinfo=UTC)
AT_REFERENCE = {"temperature": "20 degC", "pressure": "101.325 kPa"}
MOLAR_MASS = (0.44 * 10 + 0.32 * 8 + 0.28 * 82) * 0.91 + 18.015 * 0.09
VELOCITY = 0.84 * math.sqrt(2 * 160 * 8314.463 * 423.15 / (101325 * MOLAR_MASS))


def at(**after_the_end):
    return (END + timedelta(**after_the_end)).isoformat()


def weighing(mass, hours):
    return {
        "mass": mass,
        "at": at(hours=hours),
        "balance": "B1",
        "room_temperature": "22 degC",
        "humidity": "50 %",
        "check_weight": "200.000 mg",
        "check_reading": "200.001 mg",
        "balance_calibrated": at(days=-100),
    }


def weighed(tare, final, **sample):
    return sample | {
        "tare_drying": {"desiccated_from": at(hours=-100)},
        "tare": [weighing(tare, -76), weighing(tare, -70)],
        "final_drying": {"desiccated_from": at(hours=10)},
        "final": [weighing(final, 40), weighing(final, 46)],
    }


def filter_gaining(micrograms):
    return weighed("150.000 mg", f"{150 + micrograms / 1000:.3f} mg")


def rinse_gaining(milligrams, **sample):
    final = f"{30 + milligrams / 1000:.4f} g"
    return weighed("30.0000 g", final, **{"volume": "100 mL", "transport": "intact"} | sample)


def points(number, **readings):
    reading = {
        "duration": f"{120 / number:g} min",
        "dp": "160 Pa",
        "stack_temperature": "150 degC",
        "probe_temperature": "160 degC",
        "filter_temperature": "20 degC",
        "diluted_humidity": "40 %",
        "filter_dp": "3 kPa",
        "vacuum": "10 kPa",
    }
    return [{"id": str(n + 1)} | reading | readings for n in range(number)]


# Mean roots are 11 and 12, against 10 at the sampling point: a ratio of (1.1 + 1.2) / 2.
TRAVERSES = {
    "traverse": [
        {"id": "A1", "dp_before": "100 Pa", "dp_after": "121 Pa"},
        {"id": "A2", "dp_before": "144 Pa", "dp_after": "169 Pa"},
    ],
    "sampling_point": {"dp_before": "100 Pa", "dp_after": "100 Pa"},
}
RUN = {
    "id": "1",
    "start": at(hours=-2),
    "end": at(),
    "barometric_pressure": "101.325 kPa",
    "static_pressure": "0 Pa",
    "pitot_coefficient": 0.84,
    "nozzle_diameter": "4.7 mm",
    "gas": {"o2": "8 %", "co2": "10 %", "moisture": "9 %"},
    "points": points(12),
    "dilution": {
        "sample": {"flow": "12 L/min"} | AT_REFERENCE,
        "air": {"flow": "288 L/min"} | AT_REFERENCE,
        "filter": {"volume": "4 m3", "diameter": "47 mm", "exposed_diameter": "37 mm"}
        | AT_REFERENCE,
        "bypass": {"volume": "32 m3"} | AT_REFERENCE,
        # (2500 − 100) / (100 − 0) = 24
        "tracer": {"stack": "2500 ppm", "stack_basis": "wet", "air": "0 ppm", "diluted": "100 ppm"},
        "aging": {
            "volume": "60 L",
            "inlet_temperature": "20 degC",
            "outlet_temperature": "20 degC",
        },
    },
    "leak_checks": [
        {"when": when, "part": part, "rate": "0.1 L/min", "vacuum": "20 kPa"}
        for when in ("pre", "post")
        for part in ("probe", "system")
    ],
    "calibration": {
        **{
            f"{name}_at": at(days=-10)
            for name in ("flow_meters", "filter_meter", "sensors", "hygrometer", "pressure_sensors")
        },
        **{
            f"{name}_error": "1 %"
            for name in ("sample_meter", "filter_meter", "hygrometer", "pressure_sensor")
        },
        "sensor_reading": "100 degC",
        "sensor_reference": "100 degC",
    },
    "containers": {
        "filter": filter_gaining(800),
        "pm25_rinse": rinse_gaining(1.6),
        "pm10_to_pm25": rinse_gaining(1.8),
        "over_pm10": rinse_gaining(2.7),
        "acetone_blank": rinse_gaining(0.1, volume="250 mL", density="0.8 g/mL"),
        "system_blank": filter_gaining(16),
        "field_blank": filter_gaining(4),
        "lab_blank": filter_gaining(2),
        "ambient": filter_gaining(60),
        "reference_filter": filter_gaining(0),
        "reference_filter_2": filter_gaining(0),
    },
}
ISO = {
    "format": "fluebook-test/1",
    "method": "iso-25597-dilution",
    "stack": {"diameter": "1.2 m"},
    "mixing": [{"concentration": "100 ppm"} for _ in range(4)],
    "runs": [RUN],
}
PROTOCOL = changed(
    ISO | {"runs": [RUN | TRAVERSES]},
    {
        "method": "dilution-protocol",
        "options.largest_flow_angle": "5 deg",
        "runs.0.containers.lab_blank": REMOVE,
        "runs.0.calibration.pressure_sensors_at": REMOVE,
        "runs.0.calibration.pressure_sensor_error": REMOVE,
        "runs.0.species": [{"name": "Sulfate", "mass": "200 ug", "detection_limit": "2 ug"}],
    },
)


def series(test_file, *changes_by_run):
    runs = [
        changed(test_file["runs"][0], {"id": str(number)} | changes)
        for number, changes in enumerate(changes_by_run, start=1)
    ]
    return test_file | {"runs": runs}


def cut_sizes(standard_flow):
    """PM10's and PM2.5's for this run's gas, by the cyclone manual's Eq. 3, 4 and 32 to 39."""
    t, p, water = 423.15 * 1.8, 29.9213, 0.09
    viscosity = -150.3162 + 13.4622 * t**0.5 + 3.86153e6 / t**2 + 0.591123 * 8 * (1 - water)
    viscosity += -91.9723 * water + 1.51761e-5 * water * t**2
    drag = viscosity / (standard_flow * 423.15 / 293.15 / 28.316847)
    lightness, fine = t / (p * MOLAR_MASS), 2.5
    for iteration in range(30):
        slip = 1 + 0.0057193 * viscosity / (p * fine) * (t / MOLAR_MASS) ** 0.5
        previous, fine = fine, 0.0024302 * drag**1.1791 * lightness**0.679 / slip**0.5
        if iteration and 0.99 <= fine / previous <= 1.01:
            break
    return 0.15625 * drag**0.7091 * lightness**0.2091, fine
