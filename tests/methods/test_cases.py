"""The worked cases, through the command that users run."""

import json

import pytest

from config.cli import main
from methods.output.result import Result
from tests.declared_types import assert_has_type
from tests.methods.support import CASE_NAMES, CASES, expected

UNITS = {
    "sample_volume": "m3",
    "moisture": "%",
    "isokinetic": "%",
    "excess_air": "%",
    "dry_molar_mass": "g/mol",
    "velocity": "m/s",
    "actual_flow": "m3/h",
    "dry_flow": "m3/h",
    "wet_flow": "m3/h",
    "pm_mass": "mg",
    "pm_concentration": "mg/m3",
    "pm_concentration_wet": "mg/m3",
    "pm_concentration_at_o2": "mg/m3",
    "pm_rate": "kg/h",
    "pm_per_heat_input": "ng/J",
}


def calc(capsys, name, *flags):
    main(["calc", str(CASES / f"{name}.json"), "--json", *flags])
    return json.loads(capsys.readouterr().out)


def assert_answers(result, answers):
    def assert_close(found, wanted):
        values = {name: found[name]["value"] for name in wanted}
        assert values == pytest.approx(wanted, rel=answers["tolerance_percent"] / 100)

    for run, wanted in zip(result["runs"], answers["runs"], strict=True):
        assert run["id"] == wanted["id"]
        assert_close(run["results"], wanted["results"])
        statuses = {check["id"]: check["status"] for check in run["checks"]}
        assert len(statuses) == len(run["checks"])
        checks = wanted.get("checks", {})
        assert {name: statuses[name] for name in checks} == checks
        if "status" in wanted:
            assert run["status"] == wanted["status"]
    assert_close(result["average"], answers.get("average", {}))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_case_gives_its_answers(capsys, name):
    result = calc(capsys, name, "--working")
    assert_answers(result, expected(name))
    assert_has_type(result, Result)


@pytest.mark.parametrize("system", ["us", "metric"])
def test_values_are_in_fixed_units_whatever_is_shown(capsys, system):
    result = calc(capsys, "epa-5-us-units", "--units", system)
    assert {name: result["runs"][0]["results"][name]["unit"] for name in UNITS} == UNITS
    assert_answers(result, expected("epa-5-us-units"))
