import pytest

from methods.published.epa5a import METHOD
from tests.methods.epa5_variants import each_case, fully_recorded, own_rules, points
from tests.methods.support import (
    NOT_JUDGED,
    REMOVE,
    case,
    status_of,
    values_of,
    vary,
    with_changes,
)

FILTER, RINSE, WATER, BLANK = (
    f"containers.{key}" for key in ("filter", "rinse", "rinse_water", "tce_blank")
)
# Nets of 41.6, 58.3 and 2.4 mg; 260 mL of rinse; 150 mL, 18.5 g and 72 mL of water.
RUN = case("epa-5a")
NO_CYCLONE = {"precollector": "not_used", "precollector_water": REMOVE, WATER: REMOVE}
NO_TRAPS = {"moisture": REMOVE}
TARES = fully_recorded("epa-5a")["runs"][0]["containers"]["filter"]["tare"]  # 0.3712, 0.3710 g


def weighed(*masses, last_at="2026-03-25T08:00Z"):
    times = ["2026-03-23T08:00Z", "2026-03-24T08:00Z", last_at][-len(masses) :]
    final = [{"mass": mass, "at": at} for mass, at in zip(masses, times, strict=True)]
    return {"tare": TARES, "final": final}


WEIGHED = {key: weighed("0.3800 g", "0.3800 g") for key in (FILTER, RINSE, BLANK)} | {
    WATER: weighed("0.3730 g")
}


def cool(name, unmet):
    return vary(
        f"points.3.{name}",
        {f"points.*.{name}": "42 degC"},
        ok=("32 degC", "52 degC", "126 degF"),
        missing=REMOVE,
        **{unmet: ("31.9 degC", "126.1 degF", "120 degC")},
    )


CASES = {
    "filter_temperature": [
        *cool("filter_temperature", "fail"),
        ({"points": points(1, filter_temperature="42 degC")}, "missing"),
    ],
    "probe_temperature": [({}, NOT_JUDGED), *cool("probe_temperature", "warn")],
    "precollector_temperature": [
        *cool("precollector_temperature", "warn"),
        ({"points.*.precollector_temperature": REMOVE}, "missing"),
        (NO_CYCLONE | {"points.*.precollector_temperature": REMOVE}, NOT_JUDGED),
    ],
    "precollector": [
        *vary("gas.moisture", NO_TRAPS, ok="10.01 %", fail=("10 %", "9.99 %")),
        *vary("gas.moisture", NO_TRAPS | NO_CYCLONE, ok=("9.99 %", "10 %"), fail="10.01 %"),
        ({"precollector": REMOVE}, "missing"),
        (NO_TRAPS, "missing"),
    ],
    "water_phase": [
        *vary(
            f"{WATER}.final_drying.oven_temperature",
            ok=("88 degC", "200 degF", "98 degC"),
            warn=("87.9 degC", "98.1 degC"),
        ),
        *vary("precollector_water", {WATER: REMOVE}, skip=("4 mL", "5 mL"), missing="6 mL"),
        (
            {"precollector_water": REMOVE, f"{WATER}.final_drying.oven_temperature": "93 degC"},
            "missing",
        ),
    ],
    "drying_temperature": [
        ({f"{WATER}.final_drying.oven_temperature": "93 degC"}, NOT_JUDGED),
        ({f"{RINSE}.final_drying.oven_time": "3 h"}, "missing"),
        *(
            each
            for container in (FILTER, RINSE, BLANK)
            for each in vary(
                f"{container}.final_drying.oven_temperature",
                ok=("100 degF", "38 degC"),
                fail="38.1 degC",
            )
        ),
    ],
    # 0.001 % of 200 mL at 1.32 g/mL is 2.64 mg.
    "tce_blank": [
        *vary(f"{BLANK}.net", ok=("0 mg", "2.63 mg", "2.64 mg"), warn=("2.65 mg", "-0.1 mg")),
        ({BLANK: REMOVE}, "missing"),
    ],
    "tce_blank_volume": [
        *vary(f"{BLANK}.volume", ok=("200 mL", "199 mL"), warn="198.9 mL", missing=REMOVE),
        ({BLANK: REMOVE}, NOT_JUDGED),
    ],
    "constant_weight_tare": vary(
        f"{FILTER}.tare.0.mass", WEIGHED, ok=("0.3714 g", "0.3715 g"), fail="0.3716 g"
    ),
    "constant_weight_final": [
        *vary(f"{FILTER}.final.0.mass", WEIGHED, ok=("0.3819 g", "0.3820 g"), fail="0.3821 g"),
        # A mean of 0.4710 g is 100 mg net, which allows 10 mg. The last alone would allow 9.5.
        *vary(
            RINSE,
            WEIGHED,
            ok=(weighed("0.4759 g", "0.4661 g"), weighed("0.4760 g", "0.4660 g")),
            fail=(
                weighed("0.4761 g", "0.4659 g"),
                weighed("0.4 g", "0.4 g", last_at="2026-03-25T07:59Z"),
            ),
            missing=weighed("0.4 g"),
        ),
        (WEIGHED | {f"{WATER}.final": REMOVE}, "missing"),
    ],
}


@each_case(CASES)
def test_check(check, changes, status):
    assert status_of(with_changes(RUN, changes), check) == status


def test_every_rule_of_its_own_has_cases():
    assert own_rules(METHOD) == set(CASES)


def test_the_final_weight_is_the_mean_of_the_last_two():
    changes = {FILTER: weighed("0.4300 g", "0.4130 g", "0.4110 g")}
    assert values_of(with_changes(RUN, changes))["filter_gain"] == pytest.approx(412.0 - 371.0)


def test_the_water_phase_takes_its_last_weighing():
    changes = {WATER: weighed("0.3750 g", "0.3730 g")}
    assert values_of(with_changes(RUN, changes))["rinse_water_gain"] == pytest.approx(2.0)


@pytest.mark.parametrize(
    ("changes", "milligrams"),
    [
        ({f"{BLANK}.net": "5 mg"}, 0.01 * 260 * 1.32),
        ({f"{BLANK}.net": "5 mg", f"{BLANK}.density": "1.44 g/mL"}, 0.01 * 260 * 1.44),
        ({f"{BLANK}.density": REMOVE}, 1.2 * 260 / 200),
        ({f"{BLANK}.net": "-0.3 mg"}, 0),
    ],
)
def test_blank_correction(changes, milligrams):
    mass = values_of(with_changes(RUN, changes))["pm_mass"]
    assert mass == pytest.approx(41.6 + 58.3 + 2.4 - milligrams)


@pytest.mark.parametrize(
    ("changes", "millilitres"),
    [({}, 150 + 72), (NO_CYCLONE, 150), ({"precollector": "not_used"}, 150 + 72)],
)
def test_water_in_the_rinse_counts_as_moisture(changes, millilitres):
    water = values_of(with_changes(RUN, changes))["water_collected"]
    assert water == pytest.approx(millilitres * 0.9982 + 18.5)


@pytest.mark.parametrize(
    ("changes", "withheld"),
    [
        ({WATER: REMOVE}, "pm_mass"),
        ({WATER: REMOVE, "precollector_water": REMOVE}, "moisture"),
        ({"precollector": REMOVE, "precollector_water": REMOVE}, "moisture"),
    ],
)
def test_part_of_a_sum_is_not_a_result(changes, withheld):
    assert withheld in values_of(RUN)
    assert withheld not in values_of(with_changes(RUN, changes))
