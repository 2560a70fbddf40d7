"""Expected values use the constants as Method 5 prints them: 13.6, 460, 17.64 and 0.0319."""

from datetime import date

import pytest

from methods.calibration.catalogue import PROCEDURES, procedures_for
from methods.equations.working import print_step
from methods.schema.equipment import SORTS
from methods.schema.errors import InputError
from tests.methods.benches import ATMOSPHERE, ROOM, box_run, compared, number, sheet


def worked(procedure, readings):
    bench = PROCEDURES[procedure].apply(readings)
    for step in bench.worksheet.steps.values():
        assert not step.known or print_step(step, "us").substituted
    return bench


def status(bench, title):
    (found,) = (each.status for each in bench.verdicts if each.title == title)
    return found


def test_y_and_dh_at_by_wet_test_meter():
    # Y = 5 × 29.5 × 535 / (5.1 × (29.5 + ΔH/13.6) × 530) = 0.98718, 0.98473, 0.97987
    # ΔH@ = 0.0319 ΔH × 535 θ² / (29.5 × (5.1 Y)²) = 1.7831, 1.8579, 1.8348
    runs = [
        box_run(
            f"{dh} inH2O",
            "5.1",
            minutes,
            inlet_temperature="78 degF",
            outlet_temperature="72 degF",
            standard_volume="5 ft3",
            standard_temperature="70 degF",
        )
        for dh, minutes in (("1", "8.84"), ("2", "6.364"), ("4", "4.45"))
    ]
    bench = worked("meter-wet", sheet(runs, barometric_pressure="29.5 inHg"))
    assert number(bench, "meter_factor") == pytest.approx(0.98393, abs=3e-5)
    assert number(bench, "orifice_dh_at", "inH2O") == pytest.approx(1.8253, rel=1e-3)
    assert bench.passed


def three_settings(*factors):
    return [compared(y, f"{n} kPa") for n, y in enumerate(factors, 1)]


@pytest.mark.parametrize(
    ("third", "own", "wanted"),
    [("1.03", {}, "pass"), ("1.0301", {}, "fail"), ("1.02", {"y_tolerance": "0.01"}, "fail")],
)
def test_each_y_is_near_the_mean(third, own, wanted):
    # The mean of 1, 1 and 1.03 is 1.01.
    bench = worked("meter-wet", sheet(three_settings("1", "1", third), **own))
    assert status(bench, "Agreement of Y") == wanted


@pytest.mark.parametrize(("third", "wanted"), [("2.29", "pass"), ("2.31", "fail")])
def test_each_dh_at_is_near_the_mean(third, wanted):
    # At 0.75 cfm of standard air ΔH@ is ΔH. The third is 2/3 × 0.29 or 0.31 from the mean.
    runs = [compared("1", f"{dh} inH2O", "13.333333") for dh in ("1.999", "2.001", third)]
    assert status(worked("meter-wet", sheet(runs)), "Agreement of ΔH@") == wanted


@pytest.mark.parametrize(("volume", "wanted"), [("140 L", "pass"), ("139.9 L", "fail")])
def test_least_volume(volume, wanted):
    runs = [run | {"standard_volume": volume} for run in three_settings(1, 1, 1)]
    assert status(worked("meter-wet", sheet(runs)), "Volume of each run") == wanted


def test_a_wet_meters_own_factor_counts():
    bench = worked("meter-wet", sheet(three_settings(1, 1, 1), wet_meter_factor="0.995"))
    assert number(bench, "meter_factor") == 0.995


def test_a_reference_meter_is_read_from_its_curve():
    # 10 ft³ in 10, 20 and 5 min at 1.01 atm: 1.01, 0.505 and 2.02 cfm. The last is off the curve.
    curve = [{"flow": "1.5 cfm", "factor": "1.02"}, {"flow": "0.5 cfm", "factor": "0.98"}]
    runs = [compared("1", "1013.25 Pa", minutes) for minutes in ("10", "20", "5")]
    bench = worked("meter-reference", sheet(runs, reference_meter="R", curve=curve))
    found = [float(bench.worksheet[f"y.{n}"].value) for n in (1, 2, 3)]
    assert found == pytest.approx([0.98 + 0.04 * 0.51, 0.98 + 0.04 * 0.005, 1.02])


def standard_runs(*triplets):
    return [
        {
            "setting": f"{n} cfm",
            "time": f"{10 / n:.4f} min",
            "meter_start": "0 ft3",
            "meter_end": "10 ft3",
            "outlet_temperature": ROOM,
            "wet_temperature": ROOM,
            "inlet_pressure": "0 Pa",
            "wet_volume": f"{y * 10:.4f} ft3",
        }
        for n, triplet in enumerate(triplets, 1)
        for y in triplet
    ]


def test_flow_and_coefficient_of_a_reference_meter():
    # Q = 17.64 × 29.5 × 10 / (530 × 10); Yds = 535 × 29.5 / (530 × (29.5 − 2/13.6))
    run = standard_runs([1])[0] | {
        "wet_temperature": "70 degF",
        "outlet_temperature": "75 degF",
        "inlet_pressure": "-2 inH2O",
    }
    bench = worked("reference-meter", sheet([run], barometric_pressure="29.5 inHg"))
    assert bench.worksheet["y.1"].value == pytest.approx(1.01449, abs=2e-5)
    assert number(bench, "curve.1.flow", "cfm") == pytest.approx(0.98185, rel=1e-3)


@pytest.mark.parametrize(
    ("triplet", "passed"),
    [
        ((1, 1, 1.03), True),
        ((1, 1, 1.0301), False),
        ((1.05,) * 3, True),
        ((1.0501, 1.04, 1.04), False),
        ((0.95,) * 3, True),
        ((0.9499, 0.96, 0.96), False),
    ],
)
def test_limits_of_a_reference_meter(triplet, passed):
    bench = worked("reference-meter", sheet(standard_runs(triplet, *[(1, 1, 1)] * 4)))
    assert (bench.passed, bench.needs) == (passed, [])


@pytest.mark.parametrize(
    ("y", "passed"), [(1.015, True), (1.0151, False), (0.985, True), (0.9849, False)]
)
def test_two_point_check(y, passed):
    readings = sheet(standard_runs((1, 1, 1), (y,) * 3), curve=[{"flow": "1 cfm", "factor": "1"}])
    assert worked("reference-meter-two-point", readings).passed is passed


def orifice_run(metered="5", vacuum="16.5 inHg", minutes="10", **more):
    return box_run(
        "1.36 inH2O",
        metered,
        minutes,
        ambient_temperature="70 degF",
        outlet_temperature="75 degF",
        vacuum=vacuum,
        **more,
    )


def orifice(*runs):
    readings = sheet(
        list(runs), barometric_pressure="29.5 inHg", meter_factor="0.99", critical_vacuum="15 inHg"
    )
    return worked("critical-orifice", readings)


def test_orifice_coefficient():
    # 17.64 × 5 × 0.99 × 29.6 × √530 / (29.5 × 535 × 10)
    assert number(orifice(orifice_run(), orifice_run()), "coefficient") == pytest.approx(
        0.37702, rel=1e-3
    )


@pytest.mark.parametrize(
    ("second", "passed"),
    [
        ({"metered": "5.0502"}, True),  # 0.0251 / 5.0251 = 0.4995 %
        ({"metered": "5.0504"}, False),
        ({"vacuum": "406 mmHg"}, True),  # 15 inHg is 381 mmHg
        ({"vacuum": "405.9 mmHg"}, False),
        ({"vacuum": "17 inHg"}, True),
        ({"vacuum": "17.01 inHg"}, False),
        ({"minutes": "5", "metered": "2.5"}, True),
        ({"minutes": "4.98", "metered": "2.49"}, False),
    ],
)
def test_limits_of_an_orifice(second, passed):
    assert orifice(orifice_run(), orifice_run(**second)).passed is passed


def by_orifices(third):
    runs = [
        orifice_run(orifice=name, coefficient=k, critical_vacuum="15 inHg")
        for name, k in (("A", "0.38"), ("B", "0.38"), ("C", f"{0.38 * third:.6f}"))
    ]
    return worked("meter-orifices", sheet(runs * 2, barometric_pressure="29.5 inHg"))


def test_y_by_critical_orifices():
    # (0.38 × 29.5 × 10 / √530) / (17.64 × 5 × 29.6 / 535) = 4.86931 / 4.87985
    assert number(by_orifices(1), "meter_factor") == pytest.approx(0.99784, rel=1e-3)


@pytest.mark.parametrize(
    ("third", "with_mean", "with_others"),
    # 1.0303 / 1.0101 is 1.02.
    [
        (1.0199, "pass", "pass"),
        (1.0201, "pass", "warn"),
        (1.0302, "pass", "warn"),
        (1.0304, "fail", "warn"),
    ],
)
def test_orifices_agree(third, with_mean, with_others):
    bench = by_orifices(third)
    assert status(bench, "Agreement of Y") == with_mean
    assert status(bench, "Orifices against each other") == with_others


@pytest.mark.parametrize(
    ("y", "passed"), [("0.9708", False), ("0.971", True), ("1.0309", True), ("1.031", False)]
)
def test_field_check(y, passed):
    # 7.5 ft³ of standard air in 10 minutes is 0.75 cfm, so Yc is 1.
    # 1/1.03 = 0.97087; 1/0.97 = 1.03093.
    readings = {"barometric_pressure": ATMOSPHERE, "temperature": ROOM, "volume": "7.5 ft3"}
    assert worked("meter-field", readings | {"meter_factor": y}).passed is passed


@pytest.mark.parametrize(
    ("after", "passed", "used"),
    [
        ("0.95", True, 1),
        ("0.9499999", False, 0.9499999),
        ("1.05", True, 1),
        ("1.0500001", False, 1),
    ],
)
def test_five_percent_rule_takes_the_lower_volume(after, passed, used):
    bench = worked("meter-post-wet", sheet([compared(after)] * 3, meter_factor="1"))
    assert (bench.passed, float(bench.worksheet["y_used"].value)) == (passed, used)
    assert number(bench, "calibration.meter_factor_post") == float(after)


def test_a_badly_made_post_test_check_gives_no_factor():
    runs = [compared("1") | {"standard_volume": "1 ft3", "meter_end": "1 ft3"}] * 3
    bench = worked("meter-post-wet", sheet(runs, meter_factor="1"))
    assert (bench.passed, bench.factors) == (False, {})


@pytest.mark.parametrize(
    ("third", "passed", "mean"), [("0.254", True, 0.25167), ("0.2541", False, 0.2517)]
)
def test_nozzle(third, passed, mean):
    bench = worked(
        "nozzle", {"nozzle_1": "0.250 in", "nozzle_2": "0.251 in", "nozzle_3": f"{third} in"}
    )
    assert (bench.passed, number(bench, "nozzle_diameter", "in")) == (passed, mean)


@pytest.mark.parametrize(
    ("procedure", "standard", "inside", "outside"),
    [
        ("temperature-epa", "70 degF", ("68 degF", "72 degF"), ("67.9 degF", "72.1 degF")),
        ("temperature-iso", "20 degC", ("18 degC", "22 degC"), ("17.9 degC", "22.1 degC")),
        ("flow-stack-gas", "50 L/min", ("48 L/min", "52 L/min"), ("47.9 L/min", "52.1 L/min")),
        ("flow-sampling", "50 L/min", ("48 L/min", "52 L/min"), ("47.9 L/min", "52.1 L/min")),
        ("humidity", "50 %", ("48.5 %", "51.5 %"), ("48.4 %", "51.6 %")),
        ("pressure", "-500 Pa", ("-490 Pa", "-510 Pa"), ("-489 Pa", "-511 Pa")),
        ("barometer", "29.5 inHg", ("29.4 inHg", "29.6 inHg"), ("29.39 inHg", "29.61 inHg")),
    ],
)
def test_sensors(procedure, standard, inside, outside):
    for reading in (*inside, *outside):
        points = [{"reading": each, "standard": standard} for each in (standard, reading)]
        assert worked(procedure, {"points": points}).passed is (reading in inside)


def test_a_sensor_hands_on_its_worst_point():
    points = [{"reading": f"{flow} L/min", "standard": "50 L/min"} for flow in (50.5, 48.5, 51)]
    bench = worked("flow-sampling", {"points": points})
    assert number(bench, "calibration.filter_meter_error", "%") == -3


@pytest.mark.parametrize(("reading", "passed"), [("499.5 g", True), ("499.4 g", False)])
def test_field_balance(reading, passed):
    readings = {"field_balance_weight": "500 g", "field_balance_reading": reading}
    assert worked("field-balance", readings).passed is passed


@pytest.mark.parametrize(
    ("procedure", "due"),
    [
        ("flow-stack-gas", date(2026, 2, 28)),
        ("flow-sampling", date(2025, 11, 30)),
        ("temperature-iso", date(2025, 11, 30)),
        ("pressure", date(2025, 11, 30)),
        ("humidity", date(2025, 9, 30)),
        ("reference-meter", date(2026, 8, 31)),
        ("field-balance", date(2025, 8, 31)),
        ("nozzle", None),
    ],
)
def test_intervals(procedure, due):
    assert PROCEDURES[procedure].latest_due(date(2025, 8, 31)) == due


@pytest.mark.parametrize(
    ("procedure", "readings"),
    [
        ("meter-wet", sheet([])),
        ("meter-wet", sheet([compared("1")] * 3)),
        ("meter-reference", sheet(three_settings(1, 1, 1), reference_meter="R")),
        ("meter-orifices", sheet([])),
        ("meter-post-wet", sheet([compared("1")] * 2, meter_factor="1")),
        ("meter-post-wet", sheet(three_settings(1, 1, 1), meter_factor="1")),
        ("reference-meter", sheet(standard_runs(*[(1, 1, 1)] * 4))),
        ("reference-meter-certificate", {}),
        ("critical-orifice", sheet([orifice_run()], meter_factor="1", critical_vacuum="15 inHg")),
        ("humidity", {}),
        ("pressure", {"points": [{"reading": "1 Pa", "standard": "0 Pa"}]}),
    ],
)
def test_too_little_is_never_a_pass(procedure, readings):
    bench = worked(procedure, readings)
    assert bench.needs
    assert not bench.passed


def test_a_meter_cannot_run_backwards():
    with pytest.raises(InputError, match="must be above"):
        worked("meter-wet", sheet([compared("1") | {"meter_start": "11 ft3"}]))


def test_every_type_has_a_worksheet():
    assert all(map(procedures_for, SORTS))
