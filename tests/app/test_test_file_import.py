import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core import jobs
from core.history import Refused
from core.models import Change
from labweights import releasing
from labweights.models import Medium, Release, Session, Weighing
from projects.models import Programme
from reports import signing
from reports.readiness import Readiness
from reports.revisions import report_of
from runs.calculating import standing_of
from runs.models import Use
from tests.app.world import submit
from tests.methods.support import CASE_NAMES, case, changed, demo_file, result_of

COAL, SMALL = demo_file("coal-boiler"), case("epa-5-saturated")
FILES = {name: case(name) for name in CASE_NAMES} | {
    "coal-boiler": COAL,
    "with-an-inlet": case("epa-5-us-units") | {"inlet": COAL},
    "inlet-with-the-same-labels": COAL | {"inlet": COAL},
}


@pytest.fixture
def programme(world):
    return Programme.objects.create(
        firm=world.firm, lab=world.lab, facility=world.facility, code="NEW", title="Imports"
    )


def upload(world, programme, content):
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    file = SimpleUploadedFile("test.json", content)
    return world.browser("manager").post(
        reverse("test-import", args=[programme.pk]), {"file": file}
    )


def imported(world, programme, content):
    response = upload(world, programme, content)
    assert response.status_code == 302, response.context["problems"]
    return programme.tests.last()


def exported(world, test):
    return world.browser("manager").get(reverse("test-file", args=[test.pk])).content


def findings(result):
    checks = [each for scope in (result, *result["runs"]) for each in scope["checks"]]
    return (
        result["average"],
        [(run["id"], run["status"], run["results"]) for run in result["runs"]],
        [(limit["value"], limit["verdict"]) for limit in result["limits"]],
        [(check["id"], check["status"]) for check in checks],
    )


@pytest.mark.one_database
@pytest.mark.parametrize("name", FILES)
def test_a_file_keeps_its_results_through_import_export_and_import(world, programme, name):
    first = imported(world, programme, FILES[name])
    second = imported(world, programme, exported(world, first))
    assert first != second
    assert findings(result_of(json.loads(exported(world, second)))) == findings(
        result_of(FILES[name])
    )


def test_an_inlet_becomes_a_test_of_its_own(world, programme):
    outlet = imported(world, programme, FILES["with-an-inlet"])
    jobs.run_queued()
    assert list(programme.tests.all()) == [outlet.inlet, outlet]
    assert "pm_control_efficiency" in standing_of(outlet).result()["average"]


def test_an_import_leaves_the_labs_book_and_the_first_test_alone(world):
    original = world.test()
    programme, before = original.programme, exported(world, original)
    world.release(programme)
    book = [list(model.objects.values()) for model in (Medium, Session, Weighing, Release)]
    copy = imported(world, programme, before)
    jobs.run_queued()

    assert [list(model.objects.values()) for model in (Medium, Session, Weighing, Release)] == book
    assert exported(world, original) == before
    assert findings(standing_of(copy).result()) == findings(standing_of(original).result())
    assert copy.source.name == "Boiler (2)"
    blanks = Use.objects.filter(run__test=copy, key="acetone_blank")
    assert [use.container.label for use in blanks] == ["AB-1 (2)"] * 3
    page = world.browser("manager").get(copy.runs.first().get_absolute_url()).text
    assert "F-0101<small>Weighed elsewhere" in page


def test_imported_weights_wait_for_release_and_the_report_marks_them(world, programme):
    imported(world, programme, COAL)
    jobs.run_queued()
    with pytest.raises(Refused, match=r"has not released.*AB-1"):
        signing.sign(programme, world.users["signatory"], world.draft(programme))
    job = world.browser("supervisor").get(reverse("job", args=[programme.pk])).text
    assert COAL["runs"][0]["containers"]["filter"]["final"][-1]["mass"] in job
    content = world.sign(programme).content
    assert content["labs"] == []
    assert "AB-1" in content["tests"][0]["weighed_elsewhere"]
    assert "signed report" in upload(world, programme, SMALL).text
    assert programme.tests.count() == 1


def test_whoever_imported_a_weight_cannot_release_it(world, programme):
    manager = world.users["manager"]
    world.lab.memberships.create(user=manager, role="supervisor")
    imported(world, programme, COAL)
    status = releasing.statuses(programme.containers.all())[0]
    with pytest.raises(Refused, match="another supervisor"):
        releasing.release(status.container, manager, status.fingerprint)
    assert status.container in Readiness(report_of(programme)).unreleased


@pytest.mark.parametrize(
    ("values", "reason"),
    [({"medium_code": "F-9"}, "imported with its own filter"), ({"net": "5"}, "final weighings")],
)
def test_an_imported_container_takes_no_second_weight(world, programme, values, reason):
    use = imported(world, programme, COAL).runs.first().uses.get(key="filter")
    Medium.objects.create(lab=world.lab, code="F-9", kind="filter", method_id="epa-5")
    response = submit(world.browser("analyst"), use.container.edit_url, values)
    assert response.status_code == 409
    assert reason in response.text


def test_bare_numbers_nulls_and_long_labels_are_stored_as_a_form_would(world, programme):
    changes = {
        "runs.0.id": 7,
        "runs.0.notes": None,
        "runs.0.containers.filter.id": "L" * 200,
        "stack.diameters_after_disturbance": 8.25,
        "inlet": None,
    }
    test = imported(world, programme, changed(SMALL, changes))
    run = test.runs.first()
    assert (run.label, test.source.site["stack"]["diameters_after_disturbance"]) == ("7", "8.25")
    assert run.uses.get(key="filter").container.label == "L" * 60
    assert submit(world.browser("technician"), run.edit_url, {}).status_code == 302


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"Point,Time", "not valid JSON at line 1"),
        (b"[]", "one JSON object"),
        (changed(SMALL, {"runs.0.points.0.dp": "1 kg"}), "runs[0].points[0].dp"),
        (changed(SMALL, {"runs.0.start": "2026-03-16\x0008:00Z"}), "control character"),
        (SMALL | {"inlet": SMALL | {"inlet": SMALL}}, "inlet.inlet: Unknown key"),
        (SMALL | {"runs": [{"id": n} for n in range(101)]}, "at most 100 runs"),
        (changed(COAL, {"runs.*.containers.filter.id": "X"}), "cannot be one container"),
        (changed(COAL, {"runs.1.containers.acetone_blank.volume": "99 mL"}), "readings differ"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_explained_and_adds_nothing(world, programme, content, cause):
    before = Change.objects.count()
    response = upload(world, programme, content)
    assert response.status_code == 409
    assert cause in response.text
    assert Change.objects.count() == before


def test_a_huge_file_is_not_read(world, programme):
    assert "over the limit of 2 MB" in upload(world, programme, b" " * 2_000_001).text
