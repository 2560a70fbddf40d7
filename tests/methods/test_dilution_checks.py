"""Each check of the dilution methods: inside its limit, on it, outside it, and left unjudged."""

import math

import pytest
from scipy.optimize import brentq

from methods.engine import calculate
from methods.published.dilution import iso, protocol
from tests.methods.dilution_support import (
    ISO,
    PROTOCOL,
    TRAVERSES,
    VELOCITY,
    at,
    cut_sizes,
    filter_gaining,
    points,
    weighing,
)
from tests.methods.support import REMOVE, case, status_of, vary, with_changes

FILTER, RINSE, BLANK = (f"containers.{key}" for key in ("filter", "pm25_rinse", "acetone_blank"))
FINAL, DIAMETER = f"{FILTER}.final.1", "dilution.filter.diameter"
REFERENCE, TRACER = "containers.reference_filter", "dilution.tracer"
FINE_ONLY = {"containers.pm10_to_pm25": REMOVE, "containers.over_pm10": REMOVE}
BY_TRACER = {"dilution.air": REMOVE}
BY_FUEL = {
    "points.*.dp": REMOVE,
    "traverse": [],
    "process.heat_input": "30 MW",
    "/fuel.type": "oil",
}
SINGLE = {"/options.sampling": "single_point"}
NO_RINSE = {RINSE: {"net": "0.1 mg"}}


def net(milligrams):
    return {"net": f"{milligrams} mg"}


def profile(*values):
    return [{"concentration": f"{value} ppm"} for value in values]


def ceiling(path, unit, limit, unmet, step=0.1):
    on, over = f"{limit} {unit}", f"{limit + step:g} {unit}"
    return vary(path, ok=(f"{limit - step:g} {unit}", on), missing=REMOVE, **{unmet: over})


def both_ways(path, percent, unmet):
    over = (f"{percent}.1 %", f"-{percent}.1 %")
    return vary(path, ok=(f"{percent} %", f"-{percent} %"), missing=REMOVE, **{unmet: over})


def age(path, days):
    """Counted to the run's start, two hours before its end."""
    on, over = at(days=-days, hours=-2), at(days=-days, hours=-3)
    return vary(f"calibration.{path}", ok=on, warn=over, missing=(REMOVE, at(days=1)))


def around(path, value_for, low, high, unmet):
    """For a limit that a root or π keeps any reading from meeting exactly."""
    inside = (value_for(low * 1.0002), value_for(high * 0.9998))
    outside = (value_for(low * 0.9998), value_for(high * 1.0002))
    return vary(path, ok=inside, **{unmet: outside})


def nozzle_for(percent):
    flow = 12 / 60000 * 423.15 / 293.15
    return f"{2000 * math.sqrt(flow / (math.pi * VELOCITY * percent / 100)):.6f} mm"


def isokinetic(low, high, unmet):
    cases = around("nozzle_diameter", nozzle_for, low, high, unmet)
    return cases + vary("nozzle_diameter", missing=REMOVE)


def cut(which, low, high, unmet):
    def flow_for(size):
        return f"{brentq(lambda flow: cut_sizes(flow)[which] - size, 5, 20):.6f} L/min"

    cases = around("dilution.sample.flow", flow_for, low, high, unmet)
    return cases + vary("gas.moisture", missing=REMOVE)


def taken(key):
    return vary(f"containers.{key}", ok=net(0.1), missing=(REMOVE, {}))


def leaks(probe, system, unmet):
    """2 % of 12 L/min, and of 300."""
    return ceiling(f"leak_checks.{probe}.rate", "L/min", 0.24, unmet, 0.001) + ceiling(
        f"leak_checks.{system}.rate", "L/min", 6, unmet
    )


def room(path, unit, low, high):
    outside = (f"{low - 0.1} {unit}", f"{high + 0.1} {unit}")
    ends = (f"{low} {unit}", f"{high} {unit}")
    return vary(f"{FINAL}.{path}", ok=ends, warn=outside, missing=REMOVE)


def probe(unmet):
    return ceiling("points.3.probe_temperature", "degC", 315, unmet) + vary(
        "points.3.probe_temperature", ok="150 degC", **{unmet: "149.9 degC"}
    )


def intervals(setup):
    return vary("points.3.duration", setup, ok="600 s", warn="601 s", missing=REMOVE)


def conditioned(stage, weighed_at, hours, **by_status):
    moments = {status: at(hours=weighed_at - hours, minutes=m) for status, m in by_status.items()}
    return vary(f"{FILTER}.{stage}_drying.desiccated_from", missing=REMOVE, **moments)


# 4 m³ in 7200 s is 100 cm/s through a circle of 26.596 mm.
FACE = vary("dilution.filter.exposed_diameter", ok="26.60 mm", warn="26.59 mm", missing=REMOVE)
MIXING = vary(
    "/mixing",
    ok=profile(95, 100, 100, 105),
    fail=(profile(94.9, 100, 100, 105.1), profile(80, 100)),
    missing=(REMOVE, profile(100, 100, 100)),
)
COMMON = {
    "dilution_ratio": vary("dilution.air.flow", ok=("241 L/min", "240 L/min"), fail="239.9 L/min")
    + vary("dilution.air.pressure", missing=REMOVE),
    # 300 L/min passes 50 L in 10 s.
    "residence_time": vary("dilution.aging.volume", ok="50 L", fail="49.9 L", missing=REMOVE),
    "mixing": MIXING,
    "face_velocity": FACE,
    "leak_pre": leaks(0, 1, "fail"),
    "leak_vacuum": vary("leak_checks.2.vacuum", ok="10 kPa", warn="9.9 kPa", missing=REMOVE)
    + vary("points.3.vacuum", missing=REMOVE)
    + vary("leak_checks", skip=REMOVE),
    "field_data": vary("gas.moisture", ok="9 %", missing=REMOVE),
    "flow_balance": vary(
        "dilution.bypass.volume",
        ok=("28.4 m3", "35.6 m3"),
        warn=("28.3 m3", "35.7 m3"),
        skip=REMOVE,
    ),
    "reading_count": vary("points", ok=points(12), warn=points(11), missing=points(1)),
    # Water's vapour pressure at 40 °C is 7.38 kPa, which is 7.29 %.
    "saturation": vary(
        "gas.moisture", {"points.*.stack_temperature": "40 degC"}, ok="7.28 %", warn="7.30 %"
    ),
    "clock_times": vary("start", ok=at(hours=-2), warn=at(minutes=-118), skip=REMOVE),
    "plausibility": vary("pitot_coefficient", ok=0.7, warn=0.69),
    "weighing_order": vary(f"{FILTER}.tare.1.at", ok=at(hours=-2), fail=at(hours=-1)),
    "weighing_resolution": vary(f"{FINAL}.mass", ok="0.150800 g", warn="150.80 mg")
    + vary(DIAMETER, {f"{FINAL}.mass": "150.80 mg"}, ok="70 mm", warn="69 mm", missing=REMOVE)
    + vary(f"{FINAL}.mass", {DIAMETER: "70 mm"}, warn="150.8 mg"),
    # 5 % of 0.5 mg is a mean of 25 µg, or 50 µg on one of the two.
    "reference_filters": vary(
        REFERENCE,
        ok=(filter_gaining(50), filter_gaining(-50)),
        warn=(filter_gaining(51), filter_gaining(-51)),
        missing=(REMOVE, net(0)),
    )
    + vary(f"{FINAL}.at", ok=at(hours=50), warn=at(hours=50, minutes=1)),
    "filter_size": vary(DIAMETER, ok="47 mm", warn="46.9 mm", missing=REMOVE),
    "filter_loading": [
        case
        for size, mass in ((47, 0.5), (70, 1.3), (90, 2.3), (100, 3.6))
        for case in vary(FILTER, {DIAMETER: f"{size} mm"}, ok=net(mass), warn=net(mass - 0.001))
    ]
    + vary(DIAMETER, missing=REMOVE),
    "negative_catch": vary(FILTER, ok=net(0), warn=net(-0.001), missing=REMOVE)
    + vary(RINSE, ok=net(0.1), warn=net(0.09)),
    # 250 mL at 0.8 g/mL is 200 g, of which 0.001 % is 2 mg.
    "acetone_blank": vary(
        f"{BLANK}.final.1.mass", ok=("30.0020 g", "30.0000 g"), warn=("30.0021 g", "29.9999 g")
    )
    + vary(BLANK, missing=(REMOVE, net(0.1))),
    "system_blank": taken("system_blank"),
    "field_blank": taken("field_blank"),
    "calibration_dates": age("flow_meters_at", 184)
    + age("filter_meter_at", 92)
    + age("sensors_at", 92)
    + age("hygrometer_at", 31),
    "flow_meters": both_ways("calibration.sample_meter_error", 4, "fail")
    + both_ways("calibration.filter_meter_error", 4, "fail"),
    "thermocouple": ceiling("calibration.sensor_reading", "degC", 102, "warn"),
    "hygrometer": both_ways("calibration.hygrometer_error", 3, "warn"),
}
ISO_CASES = COMMON | {
    # 21 against 19 is 10 % of their mean.
    "dilution_ratio_agreement": vary(
        "dilution.air.flow", {f"{TRACER}.stack": "2000 ppm"}, ok="252 L/min", warn="252.1 L/min"
    )
    + vary(TRACER, missing=REMOVE)
    + vary("dilution.air", skip=REMOVE),
    "residence_time": COMMON["residence_time"]
    + vary(
        "dilution.aging.volume",
        {"/options.equivalent_residence_time": "2 s"},
        ok="10 L",
        fail="9.9 L",
    ),
    "mixing": MIXING
    + vary("/mixing", {"/options.mixing": "warranted"}, ok=REMOVE, fail=profile(80, 100)),
    "diluted_humidity": ceiling("points.3.diluted_humidity", "%", 70, "fail")
    + vary("points", missing=points(1), fail=points(1, diluted_humidity="71 %")),
    "filter_temperature": ceiling("points.3.filter_temperature", "degC", 42, "fail"),
    "diluted_temperature": ceiling("dilution.aging.outlet_temperature", "degC", 42, "warn"),
    "filter_pressure_drop": ceiling("points.3.filter_dp", "kPa", 7.4, "warn"),
    "probe_temperature": probe("warn") + vary("points.*.probe_temperature", skip=REMOVE),
    "stack_temperature": ceiling("points.3.stack_temperature", "degC", 260, "warn"),
    "blockage": vary("/stack", ok={"area": "400 in2"}, warn={"area": "399 in2"}, missing=REMOVE),
    "reading_intervals": intervals(SINGLE) + vary("points.3.duration", skip="9 min"),
    "velocity_traverses": vary("points.*.id", missing="C")
    + vary("/options.sampling", missing="single_point", skip="traverse")
    + vary("traverse.*.dp_after", TRAVERSES, ok="100 Pa", missing=REMOVE)
    + vary("sampling_point.dp_after", TRAVERSES, missing=REMOVE)
    + vary("/options.sampling", BY_FUEL, skip="single_point"),
    "single_point": vary("/options.mean_particle_size", SINGLE, ok="4.9 um", fail="5 um")
    + vary("/options.sampling", missing="single_point", skip="traverse")
    + vary("/options.sampling", FINE_ONLY, skip="single_point"),
    "leak_pre": COMMON["leak_pre"]
    + vary("leak_checks.1", missing=REMOVE)
    + vary("leak_checks.1", BY_TRACER, ok=REMOVE),
    "leak_post": leaks(2, 3, "warn"),
    "pressure_sensors": both_ways("calibration.pressure_sensor_error", 2, "warn")
    + age("pressure_sensors_at", 92),
    "d50_pm25": cut(1, 2.25, 2.75, "fail"),
    "d50_pm10": [*cut(0, 9, 11, "fail"), (FINE_ONLY, None)],
    "isokinetic_pm25": isokinetic(80, 120, "fail"),
    "isokinetic_pm10": [*isokinetic(90, 115, "fail"), (FINE_ONLY, None)],
    "isokinetic_points": isokinetic(80, 120, "warn") + vary("points.3.dp", warn="100 Pa"),
    "field_data": COMMON["field_data"] + vary("dilution.bypass", missing=REMOVE),
    "constant_weight_tare": vary(
        f"{FILTER}.tare.0.mass", ok=("150.005 mg", "149.995 mg"), fail=("150.006 mg", "149.994 mg")
    )
    + conditioned("tare", -70, 24, ok=0, fail=1)
    + vary(f"{FILTER}.tare.0", missing=REMOVE)
    + vary(f"{RINSE}.tare.0", ok=REMOVE),
    "constant_weight_final": conditioned("final", 46, 24, ok=0, fail=1)
    + vary(f"{FILTER}.final.0", ok=REMOVE)
    + vary(f"{RINSE}.final.0.mass", ok="30.0021 g", fail="30.0022 g")
    + vary(
        f"{RINSE}.final.0.mass",
        {f"{RINSE}.final.1.mass": "30.1000 g"},
        ok="30.1010 g",
        fail="30.1011 g",
    )
    + vary(f"{RINSE}.final.0", ok=weighing("30.0016 g", 45), missing=REMOVE),
    "weighing_room": room("room_temperature", "degC", 20, 25)
    + room("humidity", "%", 45, 55)
    + vary(f"{RINSE}.final.1.humidity", ok="55 %", warn="56 %", missing=REMOVE),
    "analytical_balance": ceiling(f"{FINAL}.check_reading", "mg", 200.003, "warn", 0.001)
    + vary(f"{FINAL}.balance_calibrated", ok=at(days=-366, hours=46), warn=at(days=-366, hours=45))
    + vary(f"{FINAL}.balance_due", ok=at(hours=46), warn=at(hours=45)),
    "replicate_weighing": vary(f"{FINAL}.mass", ok="150.815 mg", warn="150.816 mg")
    + vary(FINAL, skip=REMOVE),
    "weighing_interval": vary(
        f"{RINSE}.final.0.at", ok=at(hours=40), warn=at(hours=40, minutes=1), missing=REMOVE
    )
    + vary(f"{RINSE}.final.0", missing=REMOVE),
    "same_balance": vary(f"{FINAL}.balance", ok="B1", warn="B2", missing=REMOVE),
    "hold_time": vary(
        f"{FINAL}.at",
        ok=at(hours=240),
        warn=(at(hours=241), at(days=30)),
        fail=at(days=30, hours=1),
        missing=REMOVE,
    )
    + vary("storage_temperature", {f"{FINAL}.at": at(days=30)}, ok="4 degC", warn="4.1 degC"),
    "storage_temperature": vary("storage_temperature", ok="24.9 degC", warn="25 degC", skip=None),
    "container_leakage": vary(f"{RINSE}.transport", ok="intact", fail="leaked", missing=REMOVE),
    "acetone_blank_volume": vary(f"{BLANK}.volume", ok="250 mL", warn="249 mL", missing=REMOVE)
    + vary(f"{RINSE}.volume", ok="250 mL", warn="251 mL", missing=REMOVE),
    # A rinse of 0.3 mg is 25 % of the catch when the filter has 0.9 mg.
    "solvent_residue": vary(
        FILTER, {RINSE: net(0.3), BLANK: net(0.2)}, ok=net(0.9), warn=net(0.899), missing=REMOVE
    )
    + vary(BLANK, ok=net(0.8), warn=net(0.81), missing=REMOVE),
    # 25 × 0.16 mg / 4 m³ is 1.0 mg/m³, and the rinse equals its blank.
    "clean_source_blank": vary(
        FILTER, NO_RINSE | {"containers.system_blank": REMOVE}, missing=net(0.16), skip=net(0.161)
    )
    + vary(FILTER, NO_RINSE, ok=net(0.16)),
    "catch_over_blank": vary("containers.system_blank", ok=net(0.16), warn=net(0.161), skip=REMOVE),
    "lab_blank": vary(
        "containers.lab_blank",
        ok=(net(0.015), net(-0.015)),
        warn=(net(0.016), net(-0.016)),
        missing=REMOVE,
    ),
}
PROTOCOL_CASES = COMMON | {
    "dilution_ratio_high": vary("dilution.air.flow", ok="360 L/min", warn="360.1 L/min"),
    # 10 % either side of the tracer's 24.
    "dilution_ratio_agreement": vary(
        "dilution.air.flow",
        ok=("316.8 L/min", "259.2 L/min"),
        fail=("316.9 L/min", "259.1 L/min"),
        skip=REMOVE,
    )
    + vary(TRACER, missing=REMOVE),
    "diluted_humidity": ceiling("points.3.diluted_humidity", "%", 70, "warn"),
    "filter_temperature": ceiling("points.3.filter_temperature", "degC", 47, "fail"),
    "diluted_temperature": ceiling("dilution.aging.outlet_temperature", "degC", 52, "warn"),
    "probe_temperature": probe("fail")
    + vary(
        "points.3.probe_temperature",
        {"points.3.stack_temperature": "100 degC"},
        ok="120 degC",
        fail="119.9 degC",
    ),
    "stack_temperature": ceiling("points.3.stack_temperature", "degC", 315, "warn"),
    "reading_intervals": intervals({}),
    "velocity_profile": vary("traverse.*.dp_before", ok="5.1 Pa", fail="5 Pa")
    + vary("traverse.1.dp_before", ok="899 Pa", fail="900 Pa", missing=REMOVE)
    + vary("traverse", missing=REMOVE)
    + [(BY_FUEL, None)],
    "cyclonic_flow": vary("/options.largest_flow_angle", ok="14.9 deg", fail="15 deg", missing=None)
    + vary("/stack.mean_null_angle", fail="15 deg")
    + [(BY_FUEL, None)],
    "leak_post": leaks(2, 3, "fail") + vary("leak_checks.3", ok=REMOVE),
    "d50_pm25": cut(1, 2.25, 2.75, "warn"),
    "upstream_deposits": taken("pm25_rinse"),
    "ambient_sample": taken("ambient"),
    "constant_weight_tare": conditioned("tare", -70, 1, ok=0, fail=1)
    + conditioned("tare", -70, 80, ok=0, fail=-1),
    "constant_weight_final": conditioned("final", 46, 1, ok=0, fail=1)
    + conditioned("final", 46, 80, ok=0, fail=-1)
    + vary(f"{REFERENCE}.final_drying.desiccated_from", ok=at(days=-50)),
    "weighing_room": room("room_temperature", "degC", 19, 25) + room("humidity", "%", 37, 53),
    "analytical_balance": vary(f"{FINAL}.check_reading", ok="200 mg", missing=REMOVE),
    "species_detection": vary("species.0.mass", ok="2 ug", warn="1.9 ug", missing=REMOVE)
    + vary("species", skip=REMOVE),
}
METHODS = [(iso.METHOD, ISO, ISO_CASES), (protocol.METHOD, PROTOCOL, PROTOCOL_CASES)]
# These ask only that something was done.
NEVER_UNMET = {
    "field_data",
    "velocity_traverses",
    "system_blank",
    "clean_source_blank",
    "field_blank",
    "ambient_sample",
    "upstream_deposits",
    "analytical_balance",
}


@pytest.mark.parametrize(
    ("test_file", "check", "changes", "status"),
    [
        pytest.param(test_file, check, changes, status, id=f"{method.id}-{check}-{index}")
        for method, test_file, table in METHODS
        for check, cases in table.items()
        for index, (changes, status) in enumerate(cases)
    ],
)
def test_status(test_file, check, changes, status):
    assert status_of(with_changes(test_file, changes), check) == status


@pytest.mark.parametrize(("method", "test_file", "table"), METHODS, ids=["iso", "protocol"])
def test_every_rule_has_a_case_on_each_side(method, test_file, table):
    assert set(table) == {rule.id for rule in method.rules}
    for rule in method.rules:
        wanted = {"pass", "missing" if rule.id in NEVER_UNMET else rule.unmet}
        assert wanted <= {status for _, status in table[rule.id]}, rule.id


@pytest.mark.parametrize("test_file", [ISO, PROTOCOL], ids=["iso", "protocol"])
def test_a_full_record_passes_every_check(test_file):
    (run,) = calculate(test_file).runs
    assert [check.rule.id for check in run.checks if check.status != "pass"] == []


@pytest.mark.parametrize("method", [iso.METHOD, protocol.METHOD], ids=["iso", "protocol"])
def test_a_minimal_file_fails_only_where_its_readings_do(method):
    runs = calculate(case("iso-25597-dilution") | {"method": method.id}).runs
    failed = [[check.rule.id for check in run.checks if check.status == "fail"] for run in runs]
    assert failed == [[], ["dilution_ratio"]]


def test_a_run_too_slow_for_pm10_still_counts_for_pm25():
    used = calculate(with_changes(ISO, {"nozzle_diameter": nozzle_for(85)})).used
    assert {name: len(runs) for name, runs in used.items()} == {
        "total_pm25": 1,
        "total_pm10": 0,
        "total_pm": 0,
    }
