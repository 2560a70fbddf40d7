import pytest

from methods.published.epa5b import METHOD
from tests.methods.epa5_variants import each_case, fully_recorded, own_rules, points
from tests.methods.support import (
    NOT_JUDGED,
    REMOVE,
    problems_of,
    status_of,
    vary,
    with_changes,
)

FILTER, RINSE, BLANK = (f"containers.{key}" for key in ("filter", "rinse", "acetone_blank"))
# The filter is tared at 08:02 and 15:02 on 16 March (0.3712, 0.3710 g), and weighed at those
# times on 24 March (0.3905, 0.3902 g). The blank's first final weighing is at 08:20.
RUN = with_changes(
    fully_recorded("epa-5b"),
    {
        "points.*.filter_temperature": "160 degC",
        "points.*.probe_temperature": "160 degC",
        f"{FILTER}.tare_drying.oven_temperature": "160 degC",
        f"{FILTER}.tare_drying.oven_time": "2.5 h",
    }
    | {
        f"{container}.final_drying.{name}": value
        for container in (FILTER, RINSE)
        for name, value in (("oven_temperature", "160 degC"), ("oven_time", "6 h"))
    },
)


def heated(name):
    return [
        *vary(
            f"points.3.{name}",
            ok=("146 degC", "174 degC", "295 degF", "345 degF"),
            fail=("145.9 degC", "174.1 degC", "120 degC"),
            missing=REMOVE,
        ),
        ({"points": points(1, **{name: "160 degC"})}, "missing"),
    ]


CASES = {
    "filter_temperature": heated("filter_temperature"),
    "probe_temperature": heated("probe_temperature"),
    "oven_temperature_tare": [
        *vary(
            f"{FILTER}.tare_drying.oven_temperature",
            ok=("310 degF", "330 degF", "155 degC", "165 degC"),
            fail=("309.9 degF", "330.1 degF", "105 degC"),
            missing=REMOVE,
        ),
        ({FILTER: REMOVE}, "missing"),
        ({f"{FILTER}_2": {"net": "1 mg"}}, "missing"),
        ({f"{FILTER}_3": RUN["runs"][0]["containers"]["filter"]}, "missing"),
    ],
    "oven_time_tare": vary(
        f"{FILTER}.tare_drying.oven_time",
        ok=("2 h", "3 h"),
        fail=("119 min", "181 min"),
        missing=REMOVE,
    ),
    "oven_temperature_final": [
        each
        for container in (FILTER, RINSE)
        for each in vary(
            f"{container}.final_drying.oven_temperature",
            ok=("155 degC", "165 degC"),
            fail=("154.9 degC", "165.1 degC"),
            missing=REMOVE,
        )
    ],
    "oven_time_final": [
        each
        for container in (FILTER, RINSE)
        for each in vary(
            f"{container}.final_drying.oven_time",
            ok=("6 h", "7 h"),
            fail="359 min",
            warn="421 min",
            missing=REMOVE,
        )
    ],
    "blank_drying": [
        ({}, NOT_JUDGED),
        *vary(
            f"{BLANK}.final_drying.oven_temperature", ok="55.9 degC", warn=("56 degC", "160 degC")
        ),
    ],
    "constant_weight_tare": [
        *vary(f"{FILTER}.tare.0.mass", ok=("0.3714 g", "0.3715 g"), fail="0.3716 g"),
        ({f"{FILTER}.tare.1": REMOVE}, "missing"),
        (
            {f"{FILTER}.tare.1": REMOVE, f"{FILTER}.tare_drying.oven_temperature": "105 degC"},
            "missing",
        ),
    ],
    "constant_weight_final": [
        *vary(f"{FILTER}.final.0.mass", ok=("0.3906 g", "0.3907 g"), fail="0.3908 g"),
        *vary(f"{FILTER}.final.1.at", ok="2026-03-24T14:02-05:00", fail="2026-03-24T14:01-05:00"),
        ({f"{FILTER}.final.1": REMOVE}, "missing"),
    ],
    "desiccation": [
        *vary(
            f"{FILTER}.tare_drying.desiccated_from",
            ok="2026-03-16T06:02-05:00",
            warn="2026-03-16T06:03-05:00",
        ),
        *vary(
            f"{FILTER}.final_drying.desiccated_from",
            ok="2026-03-24T06:02-05:00",
            warn="2026-03-24T06:03-05:00",
        ),
        *vary(
            f"{BLANK}.final_drying.desiccated_from",
            ok="2026-03-23T08:20-05:00",
            warn="2026-03-23T08:21-05:00",
        ),
    ],
}


@each_case(CASES)
def test_check(check, changes, status):
    assert status_of(with_changes(RUN, changes), check) == status


def test_every_rule_of_its_own_has_cases():
    assert own_rules(METHOD) <= set(CASES)


@pytest.mark.parametrize("method_id", ["epa-5a", "epa-5b", "epa-5d"])
def test_a_filter_set_point_is_refused_rather_than_ignored(method_id):
    test_file = {
        "format": "fluebook-test/1",
        "method": method_id,
        "options": {"filter_set_point": "120 degC"},
        "runs": [{"id": "1"}],
    }
    assert list(problems_of(test_file)) == ["options.filter_set_point"]
