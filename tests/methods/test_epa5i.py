"""Method 5I. In `PAIR` both trains draw exactly 1 dscm, so each mg caught is 1 mg/dscm."""

import pytest

from methods.published import epa5i
from tests.methods.epa5_variants import each_case, own_rules
from tests.methods.support import (
    REMOVE,
    case,
    changed,
    problems_of,
    result_of,
    status_of,
    values_of,
    vary,
    with_changes,
)
from tests.methods.weighings import oven, weighed

FILE = case("epa-5i")
TRAIN = changed(
    FILE["runs"][0],
    {
        "start": "2026-03-02T08:00Z",
        "end": "2026-03-02T09:10Z",
        "barometric_pressure": "100.825 kPa",
        "nozzle_diameter": "0.221 in",
        "meter_factor": 1,
        "meter_start": "0 m3",
        "meter_end": "1 m3",
        "points.*.meter_reading": REMOVE,
        "points.*.dh": "0.5 kPa",
        "points.*.meter_inlet_temperature": "20 degC",
        "points.*.meter_outlet_temperature": "20 degC",
        "points.*.filter_temperature": "110 degC",
        "containers.rinse.net": "0 mg",
    },
)
PAIR = changed(FILE, {"runs": [TRAIN, changed(TRAIN, {"id": "1B"})]})
FILTER, CATCH = "containers.filter", "containers.filter.net"
WEIGHED = {
    FILTER: {
        stage: weighed(mass, mass, day=day, humidity="40 %", exposure="1 min")
        for stage, mass, day in (("tare", 30, 1), ("final", 30.006, 4))
    }
}
DESICCATED, OVEN = {"desiccated_from": "2026-02-01T00:00Z"}, oven("105 degC", "4 h")


def catches(first, second):
    return {CATCH: f"{first} mg", f"/runs.1.{CATCH}": f"{second} mg"}


def limited(result, value):
    return [{"result": result, "value": value}]


CASES = {
    "pair_rsd": [
        (catches(18.01, 21.99), "pass"),
        (catches(18, 22), "fail"),
        (catches(9, 11), "pass"),
        (catches(8.99, 11.01), "fail"),
        (catches(3.2, 4.8), "pass"),
        (catches(3.19, 4.81), "fail"),
        (catches(0.75, 1.25), "pass"),
        (catches(0.74, 1.26), "fail"),
        (catches(0, 1.99), "pass"),
        (catches(-1, 1), "pass"),
        (catches(-1, 9), "fail"),
        ({f"/runs.1.{FILTER}": REMOVE}, "missing"),
        ({"/runs.*.pair": REMOVE}, "missing"),
    ],
    "paired_trains": [
        *vary("/runs.1.pair", ok="1", missing="2"),
        *vary("/runs.1.excluded", fail="Dropped filter"),
        *vary("/runs.1.pitot_leak_check", ok="pass", fail="fail"),
    ],
    "pair_timing": [
        *vary("start", ok="2026-03-02T03:00-05:00", warn="2026-03-02T08:01Z", missing=REMOVE),
        *vary("points.0.duration", warn="5.1 min"),
    ],
    "pair_filter_temperature": vary(
        "points.4.filter_temperature",
        ok=("123 degC", "124 degC"),
        warn="124.1 degC",
        missing=REMOVE,
    ),
    "acetone_blank": [
        *vary("containers.acetone_blank.net", ok=("-0.1 mg", "1.58 mg"), fail="1.59 mg"),
        *vary("containers.acetone_blank", missing=REMOVE),
    ],
    "field_acetone_blank": [
        *vary(
            "containers.field_acetone_blank.net",
            {"containers.field_acetone_blank.volume": "100 mL"},
            ok=("0.7 mg", "0.79 mg"),
            warn="0.8 mg",
            missing=None,
        ),
        *vary(
            "containers.field_acetone_blank.volume",
            {"containers.field_acetone_blank.net": "0 mg"},
            ok="99 mL",
            warn="98 mL",
        ),
        ({}, None),
    ],
    "bias_blank": [
        *vary(
            "containers.bias_blank_rinse.net",
            {"containers.bias_blank_filter.net": "2 mg"},
            ok=("2.9 mg", "3 mg"),
            warn="3.1 mg",
            missing=None,
        ),
        ({}, None),
    ],
    "detection_limit": vary(CATCH, ok=("1 mg", "1.1 mg"), warn="0.9 mg", missing=REMOVE),
    "quantitation_limit": vary(CATCH, ok=("3 mg", "3.1 mg"), warn="2.9 mg", missing=REMOVE),
    "catch_range": vary(CATCH, ok=("49 mg", "50 mg"), warn="50.1 mg", missing=REMOVE),
    "target_catch": [
        *vary(
            "/limits",
            {CATCH: "0 mg"},
            ok=(limited("pm_concentration", "3 mg/m3"), limited("pm_rate", "0.24 kg/h")),
            fail=(limited("pm_concentration", "2.99 mg/m3"), limited("pm_rate", "0.21 kg/h")),
            missing=limited("pm_per_output", "1 kg/MWh"),
            skip=[],
        ),
        *vary(
            CATCH, {"/limits": limited("pm_concentration", "1 mg/m3")}, fail="2.9 mg", skip="3 mg"
        ),
    ],
    "weighing_humidity": [
        *vary(
            f"{FILTER}.final.1.humidity",
            WEIGHED,
            ok=("49 %", "50 %"),
            fail="50.1 %",
            missing=REMOVE,
        ),
        *vary(f"{FILTER}.final", WEIGHED, missing=REMOVE),
    ],
    "weighing_exposure": [
        *vary(
            f"{FILTER}.tare.0.exposure",
            WEIGHED,
            ok=("119 s", "2 min"),
            fail="121 s",
            missing=REMOVE,
        ),
        ({}, None),
    ],
    "drying_procedure": [
        *vary(
            f"{FILTER}.final_drying",
            {f"{FILTER}.tare_drying": OVEN},
            ok=OVEN,
            fail=DESICCATED,
            missing={},
        ),
        *vary(
            f"{FILTER}.final_drying",
            {f"{FILTER}.tare_drying": DESICCATED},
            ok=DESICCATED,
            fail=OVEN,
        ),
    ],
    "constant_weight_final": vary(
        f"{FILTER}.final_drying",
        {"containers": {"filter": {"final": weighed(30)}, "rinse": {"final": weighed(2, 2)}}},
        ok=oven("105 degC", "12 h"),
        missing=oven("105 degC", "1.9 h"),
    ),
    "constant_weight_tare": vary(
        f"{FILTER}.tare_drying",
        {"containers": {"filter": {"tare": weighed(30)}, "rinse": {"tare": weighed(2, 2)}}},
        ok=(oven("105 degC", "2 h"), oven("105 degC", "12 h")),
        missing=oven("105 degC", "1.9 h"),
    ),
}


@each_case(CASES)
def test_status(check, changes, status):
    assert status_of(with_changes(PAIR, changes), check) == status


def test_every_own_rule_has_cases():
    assert own_rules(epa5i.METHOD) <= set(CASES)


@pytest.mark.parametrize(
    ("mean", "limit"), [(0.99, None), (1, 25), (5.5, 17.5), (10, 10), (40, 10)]
)
@pytest.mark.parametrize("reference", [{}, {"temperature": "0 degC"}])
def test_the_rsd_limit_slides_with_mg_per_dscm(mean, limit, reference):
    values = values_of(with_changes(PAIR, catches(mean, mean) | {"/reference": reference}))
    assert values.get("pair_rsd_limit") == pytest.approx(limit)


def series_of(*milligrams):
    trains = [
        changed(TRAIN, {"id": f"{n // 2}{'AB'[n % 2]}", "pair": str(n // 2), CATCH: f"{each} mg"})
        for n, each in enumerate(milligrams)
    ]
    return FILE | {"runs": trains}


def test_a_pair_is_one_observation():
    result = result_of(series_of(9.5, 10.5, 11.5, 12.5, 13.5, 14.5))
    spread = next(row for row in result["statistics"] if row["name"] == "pm_concentration")
    values = {name: each["value"] for name, each in spread["values"].items()}
    reach = 4.30265 * 2 / 3**0.5
    assert values == pytest.approx(
        {"mean": 12, "sd": 2, "low": 12 - reach, "high": 12 + reach}, rel=1e-5
    )
    assert [check["status"] for check in result["checks"]] == ["pass"]


def test_a_failed_train_takes_its_pair_out_of_the_average():
    test_file = changed(series_of(10, 10, 12, 12, 20, 20), {"runs.5.pitot_leak_check": "fail"})
    result = result_of(test_file)
    assert result["average_runs"] == {"pm": ["0A", "0B", "1A", "1B"]}
    assert result["average"]["pm_concentration"]["value"] == pytest.approx(11)
    assert [check["status"] for check in result["checks"]] == ["fail"]


def test_a_lone_train_does_not_make_the_third_pair():
    assert [check["status"] for check in result_of(series_of(9, 9, 9, 9, 9))["checks"]] == ["fail"]


def test_a_third_train_is_refused():
    assert list(problems_of(changed(FILE, {"runs.2.pair": "1"}))) == ["runs[2].pair"]
