from datetime import datetime, timedelta

import pytest

from methods.published.epa5.weighing import RULES
from methods.quantities.units import si
from methods.schema.containers import Container
from methods.schema.errors import InputError

START = datetime.fromisoformat("2026-03-24T08:00Z")
OVEN = {"oven_temperature": "104 degC", "oven_time": "2.5 h"}


def dated(*weighings):
    return [{"mass": f"{grams} g", "at": f"2026-03-{at}Z"} for grams, at in weighings]


def series(*masses, hours=6):
    times = ((START + timedelta(hours=hours * n)).isoformat() for n in range(len(masses)))
    return [{"mass": f"{mass} mg", "at": at} for mass, at in zip(masses, times, strict=True)]


def judged(stage, weighings, medium="filter", **more):
    container = Container.load({"tare": [{"mass": "400.0 mg"}], stage: weighings} | more)
    return RULES[stage].judge(container, stage, medium)


F_0412 = {
    "tare": dated(("0.3712", "16T08:05"), ("0.3710", "16T15:10")),
    "final": dated(("0.3934", "24T08:30"), ("0.3931", "24T14:45")),
}
B_0077 = {
    "tare": dated(("68.4215", "16T08:09"), ("68.4220", "16T15:14")),
    "final": dated(("68.4301", "24T08:34"), ("68.4293", "24T14:49"), ("68.4291", "25T08:20")),
}


@pytest.mark.parametrize(
    ("weighings", "medium", "gain"), [(F_0412, "filter", "22.1 mg"), (B_0077, "beaker", "7.1 mg")]
)
def test_the_gain_is_between_the_last_weighings_of_constant_pairs(weighings, medium, gain):
    container = Container.load(weighings)
    assert container.gain.value == si(gain)
    assert [RULES[stage].judge(container, stage, medium).constant for stage in RULES] == [True] * 2


def test_an_unsettled_series_says_why_and_when_to_weigh_again():
    settling = judged("final", B_0077["final"][:2], "beaker", tare=B_0077["tare"])
    assert settling.constant is False
    assert "0.8 mg (limit 0.5 mg)" in settling.reason
    assert settling.weigh_from == datetime.fromisoformat("2026-03-24T20:49Z")


@pytest.mark.parametrize(
    ("stage", "weighings", "constant"),
    [
        ("tare", [], None),
        ("tare", series(400.0), None),
        ("tare", series(400.0, 400.5), True),
        ("tare", series(400.0, 399.5), True),
        ("tare", series(400.0, 400.51), False),
        ("tare", series(400.0, 400.0, hours=5.99), False),
        ("tare", series(400.0, 400.1, 400.8), False),
        ("tare", series(402.0, 400.1, 400.0), True),
        ("tare", [{"mass": "400.0 mg"}] * 2, None),
        ("tare", [{"mass": "400.0 mg"}, {"mass": "401.0 mg"}], False),
        # 1 % of a 20 mg gain is under 0.5 mg; 1 % of 100 mg is 1 mg; a loss widens nothing.
        ("final", series(420.5, 420.0), True),
        ("final", series(420.6, 420.0), False),
        ("final", series(501.0, 500.0), True),
        ("final", series(501.1, 500.0), False),
        ("final", series(300.6, 300.0), False),
    ],
)
def test_constant_weight(stage, weighings, constant):
    assert judged(stage, weighings).constant is constant


@pytest.mark.parametrize(("first", "constant"), [(500.5, True), (500.8, None)])
def test_without_a_tare_only_the_fixed_limit_can_be_met(first, constant):
    assert judged("final", series(first, 500.0), tare=[]).constant is constant


@pytest.mark.parametrize("stage", RULES)
@pytest.mark.parametrize(
    ("drying", "medium", "constant"),
    [
        ({"oven_time": "2 h"}, "filter", True),
        ({"oven_time": "3 h", "oven_temperature": "220 degF"}, "filter", True),
        ({"oven_time": "119 min"}, "filter", None),
        ({"oven_time": "181 min"}, "filter", None),
        ({"oven_temperature": "99 degC"}, "filter", None),
        ({"oven_temperature": "111 degC"}, "filter", None),
        ({"oven_temperature": None}, "filter", None),
        ({}, "beaker", None),
    ],
)
def test_one_weighing_is_enough_only_for_an_oven_dried_filter(stage, drying, medium, constant):
    more = {f"{stage}_drying": OVEN | drying}
    assert judged(stage, series(420.0), medium, **more).constant is constant


@pytest.mark.parametrize(
    ("weighings", "constant"),
    [
        (series(420.0, 420.2, hours=1), True),
        ([{"mass": "420.0 mg"}] * 2, True),
        (series(420.0, 421.0), False),
    ],
)
def test_a_second_weighing_after_the_oven_needs_no_interval_but_must_agree(weighings, constant):
    assert judged("final", weighings, final_drying=OVEN).constant is constant


@pytest.mark.parametrize(
    ("stage", "oven", "hours"), [("tare", {}, 24), ("tare", OVEN, 2), ("final", {}, 24)]
)
def test_the_first_weighing_waits_for_desiccation(stage, oven, hours):
    drying = {f"{stage}_drying": oven | {"desiccated_from": START.isoformat()}}
    assert judged(stage, [], **drying).weigh_from == START + timedelta(hours=hours)


@pytest.mark.parametrize(
    ("container", "location"),
    [
        ({"final": series(420.0, 420.0, hours=-6)}, "final[1].at"),
        ({"tare": F_0412["final"], "final": F_0412["tare"]}, "final[0].at"),
        ({"final": series(420.0), "net": "20 mg"}, "net"),
        ({"tare": series(-1)}, "tare[0].mass"),
    ],
)
def test_impossible_weighings_are_refused(container, location):
    with pytest.raises(InputError) as refusal:
        Container.load(container)
    assert [problem.location for problem in refusal.value.problems] == [location]
