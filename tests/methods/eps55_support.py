"""Runs of Methods G, H and I that meet every rule, for tests to spoil."""

from tests.methods.support import REMOVE, with_changes

# 40 readings of 4 min and 40 L. The meter is at the reference conditions, so this is 1.6 m³.
READING = {
    "duration": "4 min",
    "dp": "0.15 kPa",
    "dh": "0.1 kPa",
    "stack_temperature": "150 degC",
    "filter_temperature": "120 degC",
    "cpm_filter_temperature": "24 degC",
    "impinger_exit_temperature": "12 degC",
    "meter_outlet_temperature": "25 degC",
    "vacuum": "100 mmHg",
}
BENCH = {
    "room_temperature": "20 degC",
    "humidity": "40 %",
    "check_weight": "200 g",
    "check_reading": "200.0001 g",
}
TARED = ("2026-05-04T08:00Z", "2026-05-04T14:00Z")
WEIGHED = ("2026-05-15T08:00Z", "2026-05-15T14:00Z")


def readings(number=40, litres=40):
    return [
        READING | {"id": f"A{n % 20 + 1}", "meter_reading": f"{(n + 1) * litres} L"}
        for n in range(number)
    ]


def _container(tare, final, **bench):
    return {
        "tare": [BENCH | bench | {"mass": tare, "at": at} for at in TARED],
        "final": [BENCH | bench | {"mass": final, "at": at} for at in WEIGHED],
        "tare_drying": {"desiccated_from": "2026-05-03T08:00Z"},
        "final_drying": {"desiccated_from": "2026-05-14T08:00Z"},
    }


def jar(final):
    weighed = _container("150.0000 g", final, reference_id="R1", reference_mass="149.0000 g")
    weighed["tare_drying"] |= {"oven_temperature": "105 degC", "oven_time": "6 h"}
    return weighed | {"transport": "intact"}


def attempts(*masses):
    """Final weighings, a day apart."""
    usual = jar("")["final"][0]
    return [
        usual | {"mass": f"{mass} g", "at": f"2026-05-{15 + day}T08:00Z"}
        for day, mass in enumerate(masses)
    ]


RUN = {
    "id": "1",
    "start": "2026-05-12T09:00Z",
    "end": "2026-05-12T12:00Z",
    "barometric_pressure": "101.225 kPa",
    "static_pressure": "0 kPa",
    "pitot_coefficient": 0.84,
    "meter_factor": 1,
    "nozzle_diameter": "4.572 mm",
    "meter_start": "0 L",
    "meter_end": "1600 L",
    "pitot_leak_check": "pass",
    "cyclone_warm_up": "10 min",
    "shipping_temperature": "15 degC",
    "gas": {"o2": "8 %", "co2": "11 %"},
    "points": readings(),
    "moisture": [
        {"name": "impingers", "initial": "2000 g", "final": "2120 g"},
        {"name": "silica gel", "initial": "900 g", "final": "911 g"},
    ],
    "leak_checks": [
        {"when": when, "rate": "0.1 L/min", "vacuum": "380 mmHg"} for when in ("pre", "post")
    ],
    "containers": {
        "over_pm25": jar("150.0120 g"),
        "pm25_rinse": jar("150.0040 g"),
        "filter": _container("0.4000 g", "0.4070 g"),
        "rinse_blank": jar("150.0004 g"),
        "cpm_inorganic": jar("150.0100 g"),
        "cpm_organic": jar("150.0030 g"),
        "water_blank": jar("150.0006 g"),
        "solvent_blank": jar("150.0002 g"),
    },
}

METHOD_I = {
    "format": "fluebook-test/1",
    "method": "eps-55-i",
    "stack": {
        "diameter": "2 m",
        "blockage_factor": 0.99,
        "diameters_after_disturbance": 8,
        "diameters_before_disturbance": 2,
        "mean_null_angle": "3 deg",
    },
    "runs": [RUN],
}
METHOD_G = with_changes(
    METHOD_I,
    {
        "/method": "eps-55-g",
        "points.*.cpm_filter_temperature": REMOVE,
        "shipping_temperature": REMOVE,
        "containers.cpm_inorganic": REMOVE,
        "containers.cpm_organic": REMOVE,
        "containers.water_blank": REMOVE,
        "containers.solvent_blank": REMOVE,
    },
)
METHOD_H = with_changes(
    METHOD_I,
    {
        "/method": "eps-55-h",
        "points": readings(litres=43),
        "meter_end": "1720 L",
        "nozzle_diameter": "4.75 mm",
        "cyclone_warm_up": REMOVE,
        "containers.over_pm25": REMOVE,
        "containers.pm25_rinse": REMOVE,
        "containers.rinse": jar("150.0040 g"),
    },
)
FILES = {"g": METHOD_G, "h": METHOD_H, "i": METHOD_I}


USUAL_NOZZLE = "4.572 mm"


def first(number, key, value):
    """A change to the first few readings."""
    changes = {f"points.{index}.{key}": value for index in range(number)}
    if key == "nozzle_diameter" and number:  # it stays fitted until the usual one is put back
        changes[f"points.{number}.{key}"] = USUAL_NOZZLE
    return changes
