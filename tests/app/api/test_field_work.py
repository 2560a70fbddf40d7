"""Sources, tests, runs, equipment and results."""

import json

import pytest
from django.urls import reverse

from core import jobs
from core.models import Change, Job
from methods.published.registry import METHODS
from runs.models import Run
from tests.app.world import submit
from tests.methods.support import CASE_NAMES, case, expected
from tests.methods.test_cases import assert_answers

CASE = case("epa-5-us-units")
SHEET = {key: each for key, each in CASE["runs"][0].items() if key not in ("id", "containers")}


@pytest.fixture
def programme(world, api):
    return api("manager").post(
        "programmes/", facility=world.facility.pk, lab=world.lab.pk, code="J1", title="Annual test"
    )


def part(document, *keys):
    return {key: document[key] for key in keys if key in document}


def plan(manager, programme, file):
    site = part(file, "stack", "fuel")
    source = manager.post("sources/", facility=programme["facility"], name="Boiler", site=site)
    return manager.post(
        "tests/",
        programme=programme["id"],
        source=source["id"],
        method=file["method"],
        units="us",
        plan=part(file, "limits", "reference", "options"),
    )


@pytest.fixture
def run(api, programme):
    test = plan(api("manager"), programme, CASE)
    return api("technician").post("runs/", test=test["id"], label="1", sheet=SHEET)


def test_every_case_s_plan_and_sheets_are_taken_and_given_back(api, programme):
    manager = api("manager")
    for name in CASE_NAMES:
        file = json.loads(json.dumps(case(name)), parse_float=str)
        file.setdefault("stack", {"diameter": "1 m"})
        test, given = plan(manager, programme, file), file["runs"][0]
        sheet = {
            key: each
            for key, each in given.items()
            if key not in ("id", "containers") and each != {}
        }
        assert manager.post("runs/", test=test["id"], label="1", sheet=sheet)["sheet"] == sheet, (
            name
        )


def test_a_method_declares_every_key_that_its_cases_use(api):
    def unknown(document, inputs):
        by_key = {each["key"]: each for each in inputs}
        for key, value in document.items():
            if key not in by_key:
                yield key
            elif by_key[key]["type"] in ("group", "table"):
                for row in value if by_key[key]["type"] == "table" else [value]:
                    yield from unknown(row, by_key[key]["inputs"])

    viewer = api("viewer")
    assert [each["id"] for each in viewer.get("methods/")["results"]] == list(METHODS)
    declared = {name: viewer.get(f"methods/{name}/") for name in METHODS}
    for file in map(case, CASE_NAMES):
        assert set(unknown(file["runs"][0], declared[file["method"]]["sheet"])) <= {
            "id",
            "containers",
        }
    (points,) = (each for each in declared["epa-5"]["sheet"] if each["key"] == "points")
    (dp,) = (each for each in points["inputs"] if each["key"] == "dp")
    assert (dp["type"], "inH2O" in dp["units"]) == ("quantity", True)
    assert viewer.refusal("GET", "methods/epa-99/") == (404, "not_found")


def test_a_number_keeps_every_digit(api, run):
    body = b'{"version": 1, "sheet": {"meter_factor": 1.01400000000000000010}}'
    sheet = api("technician").do("PATCH", f"runs/{run['id']}/", body)["sheet"]
    assert sheet == SHEET | {"meter_factor": "1.01400000000000000010", "pitot_coefficient": "0.84"}


def test_a_change_merges_and_is_in_the_history_under_the_token_s_user(world, api, run):
    path = f"runs/{run['id']}/"
    changed = api("manager").patch(path, sheet={"gas": {"o2": "8.4 %"}, "orifice_dh_at": None})
    assert changed["sheet"]["gas"] == {"o2": "8.4 %", "co2": "11.0 %"}
    created, change = api("signatory").get(f"{path}history/")["results"]
    assert (created["actor"], created["action"]) == ("The technician", "created")
    assert sorted(tuple(each.values()) for each in change["differences"]) == [
        ("sheet.gas.o2", "8.3 %", "8.4 %"),
        ("sheet.orifice_dh_at", "1.84 inH2O", ""),
    ]
    assert Change.objects.get(pk=change["id"]).user == world.users["manager"]


def test_a_page_and_a_program_do_not_overwrite_each_other(world, api, run):
    submit(world.browser("manager"), reverse("run-edit", args=[run["id"]]), {"notes": "Rain"})
    for version in (run["version"], 99):
        refusal = api("technician").refusal(
            "PATCH", f"runs/{run['id']}/", version=version, sheet={"notes": "Sun"}
        )
        assert refusal == (409, "stale_version")
    assert Run.objects.get().sheet["notes"] == "Rain"


def test_bad_input_is_refused_by_its_path_and_changes_nothing(api, run):
    point = SHEET["points"][0]
    equipment = [{"type": "nozzle", "id": "N", "chosen_for": "2026-01-01", "result": "none"}]
    faults = [
        ({"sheet": {"points": [point, point | {"dp": 0.8}]}}, "sheet.points[1].dp"),
        ({"sheet": {"points": [point] * 1001}}, "sheet.points"),
        ({"sheet": {"barometric_presure": "29 inHg"}}, "sheet.barometric_presure"),
        ({"sheet": {"meter_factor": "1.0 kg"}}, "sheet.meter_factor"),
        ({"sheet": {"start": "2026-03-20T08:00"}}, "sheet.start"),
        ({"sheet": {"containers": {"filter": {"net": "1 mg"}}}}, "sheet.containers"),
        ({"sheet": {"equipment": equipment}}, "sheet.equipment"),
        ({"sheet": {"id": "2"}}, "sheet.id"),
        ({"sheet": {"notes": "a\0b"}}, "sheet.notes"),
        ({"sheet": []}, "sheet"),
        ({"shet": {}}, "shet"),
        ({"test": run["test"]}, "test"),
        ({"label": 2}, "label"),
        ({"label": "a\x07"}, "label"),
        ({"version": "1"}, "version"),
    ]
    for body, field in faults:
        assert api("technician").refusal("PATCH", f"runs/{run['id']}/", **body) == (
            400,
            "invalid",
            field,
        )
    for body in (
        b"{",
        b"[]",
        b"null",
        b"\xff",
        b"[" * 5000,
        b'{"version": 1, "version": 1}',
        b'{"version": NaN}',
        b"{}",
    ):
        assert api("technician").send("PATCH", f"runs/{run['id']}/", body).status_code == 400
    assert api("technician").send("POST", "runs/", b" " * 30_000_000).status_code == 413
    assert api("technician").refusal("POST", "runs/", test=run["test"], label="1") == (
        400,
        "invalid",
        "label",
    )
    assert api("technician").get(f"runs/{run['id']}/") == run


def test_an_input_that_the_test_s_options_rule_out_is_refused(api, programme):
    manager = api("manager")
    test = plan(manager, programme, CASE)
    back_half = case("epa-5-with-202")["runs"][0]
    declared = manager.get("methods/epa-5/")["sheet"]
    key = next(each["key"] for each in declared if each["when"] and each["key"] in back_half)
    refusal = manager.refusal(
        "POST", "runs/", test=test["id"], label="1", sheet=part(back_half, key)
    )
    assert refusal == (400, "invalid", f"sheet.{key}")


def test_a_test_takes_no_more_runs_than_can_be_calculated(api, run):
    Run.objects.bulk_create(Run(test_id=run["test"], label=f"R{n}") for n in range(98))
    api("technician").post("runs/", test=run["test"], label="100")
    refusal = api("technician").refusal("POST", "runs/", test=run["test"], label="101")
    assert refusal == (400, "invalid", "label")


def test_an_unusual_reading_is_saved_and_pointed_out(api, run):
    changed = api("technician").patch(f"runs/{run['id']}/", sheet={"meter_factor": "1.4"})
    assert (run["doubts"], [each["field"] for each in changed["doubts"]]) == (
        [],
        ["sheet.meter_factor"],
    )


def test_the_rules_of_the_planning_pages_hold(world, api, programme, run):
    manager, test = api("manager"), f"tests/{run['test']}/"
    again = part(programme, "facility", "lab", "code", "title")
    assert manager.refusal("POST", "programmes/", **again) == (400, "invalid", "code")
    assert manager.refusal(
        "POST", "programmes/", **again | {"code": "J2", "lab": world.client.pk}
    ) == (400, "invalid", "lab")
    source = {"facility": world.facility.pk, "name": "Kiln", "site": {}}
    assert manager.refusal("POST", "sources/", **source) == (400, "invalid", "site.stack.diameter")
    limits = [{"result": "pm_rate_adjusted", "value": "1 g/h"}]
    assert manager.refusal("PATCH", test, plan={"limits": limits}) == (
        400,
        "invalid",
        "plan.limits[0].result",
    )
    assert manager.refusal("PATCH", test, inlet=run["test"]) == (400, "invalid", "inlet")
    assert manager.refusal("DELETE", test) == (409, "refused")
    manager.post("containers/", run=run["id"], role="filter")
    lab = manager.post("organisations/", firm=world.firm.pk, kind="lab", name="Another")
    assert manager.refusal("PATCH", f"programmes/{programme['id']}/", lab=lab["id"]) == (
        400,
        "invalid",
        "lab",
    )
    assert manager.patch(f"programmes/{programme['id']}/", title="New")["lab"] == world.lab.pk


def test_an_imported_test_gives_its_published_answers_and_never_an_old_number(api, programme):
    manager, name = api("manager"), "epa-5-diesel-boiler"
    file = case(name) | {"limits": [{"result": "pm_concentration", "value": "9 mg/m3"}]}
    test = manager.do("POST", f"programmes/{programme['id']}/import-test/", file)["test"]
    results = f"tests/{test}/results/"
    assert part(manager.get(results), "state", "result") == {"state": "stale", "result": None}
    jobs.run_queued()
    result = manager.get(results)["result"]
    assert_answers(result, expected(name))
    assert (result["limits"][0]["verdict"], result["working"]) == ("within", None)
    assert manager.get(f"{results}?working=true&units=us")["result"]["working"]
    exported = manager.get(f"tests/{test}/test-file/")
    assert [run["points"] for run in exported["runs"]] == [run["points"] for run in file["runs"]]

    # 1.5 mg more in one run of three raises the published 8.89 mg/m³ by 8.79 × 1.5 / 9.2 / 3.
    run = manager.get(f"runs/{result['runs'][0]['run']}/")
    api("analyst").patch(f"containers/{run['containers']['filter']}/", sample={"net": "6.0 mg"})
    assert part(manager.get(results), "state", "result") == {"state": "stale", "result": None}
    assert manager.refusal("GET", f"tests/{test}/workbook/") == (409, "refused")
    Job.objects.update(state="failed", error="The worker stopped.")
    assert part(manager.get(results), "state", "problems") == {
        "state": "failed",
        "problems": ["The worker stopped."],
    }
    manager.post(f"tests/{test}/recalculate/")
    jobs.run_queued()
    (limit,) = manager.get(results)["result"]["limits"]
    assert (limit["value"], limit["verdict"]) == (pytest.approx(9.368, rel=0.002), "exceeds")


def test_a_bad_test_file_adds_nothing(api, programme):
    file = case("epa-5-diesel-boiler")
    file["runs"][2]["meter_end"] = "40"
    refusal = api("manager").refusal("POST", f"programmes/{programme['id']}/import-test/", **file)
    assert refusal == (400, "invalid", "runs[2].meter_end")
    assert api("manager").get("sources/")["count"] == 0


def test_a_calibration_reaches_a_sheet_through_the_register(world, api, run):
    technician, path = api("technician"), f"runs/{run['id']}/"
    item = technician.post("equipment/", firm=world.firm.pk, type="meter_box", code="MB-7")
    worksheet = {
        "equipment": item["id"],
        "procedure": "meter-certificate",
        "day": "2026-03-01",
        "readings": {"meter_factor": "0.990", "orifice_dh_at": "1.80 inH2O"},
    }
    assert technician.refusal("POST", "calibrations/", **worksheet | {"day": "2199-01-01"}) == (
        400,
        "invalid",
        "day",
    )
    calibration = technician.post("calibrations/", **worksheet)
    assert (item["state"], calibration["passed"]) == ("not_calibrated", True)
    assert technician.refusal("PATCH", f"{path}equipment/", version=1, meter_box="MB-7") == (
        409,
        "refused",
    )
    technician.patch(path, sheet={"start": "2026-03-20T08:00-05:00"})
    sheet = technician.do("PATCH", f"{path}equipment/", {"version": 2, "meter_box": "MB-7"})[
        "sheet"
    ]
    assert (float(sheet["meter_factor"]), sheet["equipment"][0]["calibrated"]) == (
        0.99,
        "2026-03-01",
    )
    assert (
        technician.patch(path, sheet=sheet | {"notes": "Sent back whole"})["sheet"]["equipment"]
        == sheet["equipment"]
    )
    technician.post("equipment/", firm=world.firm.pk, type="barometer", code="B-1")
    for version, change in ((4, {"others": ["B-1"]}), (5, {"nozzle": ""})):
        sheet = technician.do("PATCH", f"{path}equipment/", {"version": version} | change)["sheet"]
        assert [each["id"] for each in sheet["equipment"]] == ["MB-7", "B-1"]
    void = f"calibrations/{calibration['id']}/void/"
    assert technician.post(void, reason="Wrong box")["void_reason"] == "Wrong box"
    assert technician.refusal("POST", void, reason="Again") == (409, "refused")
