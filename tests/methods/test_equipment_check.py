import pytest

from tests.methods.support import CASE_NAMES, REMOVE, case, changed, result_of

METER = {
    "type": "meter_box",
    "id": "MB-7",
    "chosen_for": "2026-03-16",
    "result": "pass",
    "calibrated": "2026-01-05",
    "due": "2026-03-16",
}
COPIED = [{"input": "meter_factor", "value": "0.99"}]


def check_of(test_file):
    checks = result_of(test_file)["runs"][0]["checks"]
    return next((each for each in checks if each["id"] == "equipment_calibration"), None)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_method_judges_equipment_only_if_it_is_recorded(name):
    assert check_of(case(name)) is None
    failed = changed(case(name), {"runs.0.equipment": [METER | {"result": "fail"}]})
    assert check_of(failed)["status"] == "fail"


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({}, "pass", ""),
        ({"meter_factor": "0.9900"}, "pass", ""),
        ({"start": "2026-03-17T04:59Z"}, "pass", ""),
        ({"start": "2026-03-17T05:00Z"}, "warn", "good until 2026-03-16"),
        ({"equipment.0.due": "2026-03-15"}, "warn", "had lapsed"),
        ({"start": "2026-03-15T12:00Z"}, "warn", "but the run is dated 2026-03-15"),
        ({"start": "2026-01-04T12:00Z"}, "fail", "after the run"),
        ({"start": REMOVE}, "missing", "The run's start"),
        ({"meter_factor": "0.991"}, "warn", "Meter factor is 0.991 on the sheet, but 0.99"),
        ({"meter_factor": REMOVE}, "warn", "Meter factor is empty"),
        ({"equipment.0.copied.0.input": "id.x"}, "warn", "not on this method's sheet"),
        ({"equipment.0.result": "none"}, "fail", "no calibration"),
    ],
)
def test_the_record_against_the_sheet(changes, status, words):
    run = {
        "start": "2026-03-16T08:00-05:00",
        "end": None,
        "meter_factor": "0.99",
        "equipment": [METER | {"copied": COPIED}],
    }
    test_file = changed(case("epa-5-saturated"), {"about.timezone": "America/Chicago"})
    test_file["runs"][0] |= run
    check = check_of(changed(test_file, {f"runs.0.{key}": new for key, new in changes.items()}))
    assert check["status"] == status
    assert words in check["detail"]
