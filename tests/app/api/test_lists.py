from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from labweights.models import Batch, HandOver, Medium, SolventLot
from projects.models import Facility
from tests.app.api.calling import ROOT, openapi
from tests.app.equipment import calibrated
from tests.methods.support import changed, demo_file

SAMPLES = {
    "integer": 1,
    "boolean": "true",
    "date": "2026-03-16",
    "date-time": "2026-03-16T08:00:00Z",
    "string": "x",
}


def lists():
    """Each paged list, with the schemas of its parameters."""
    for path, verbs in openapi()["paths"].items():
        parameters = {
            each["name"]: each["schema"] for each in verbs.get("get", {}).get("parameters", [])
        }
        if "page" in parameters and "id" not in parameters:
            yield path.removeprefix(ROOT), parameters


def add_one_of_everything(world, number):
    file = demo_file("coal-boiler")
    file = changed(
        file | {"runs": file["runs"][:1]}, {"runs.0.containers.*.tare.*.balance": f"B{number}"}
    )
    for container in file["runs"][0]["containers"].values():
        container["medium"] += f"-{number}"
    world.facility = Facility.objects.create(
        firm=world.firm, client=world.client, name="Plant", timezone="UTC"
    )
    programme = world.test(file).programme
    for container in programme.containers.all():
        HandOver.objects.create(
            container=container,
            programme=programme,
            step="shipped",
            at=container.sampled,
            by=world.users["manager"],
        )
    world.decide(programme.tests.get(), "run_count", "explain")
    world.sign(programme)
    programme.alerts.create(text="A void")
    batch = Batch.objects.create(lab=world.lab)
    Medium.objects.create(
        lab=world.lab, batch=batch, code=f"S{number}", kind="filter", method_id="epa-5"
    )
    SolventLot.objects.create(lab=world.lab, lot=str(number), density="0.79 g/mL")
    readings = {"meter_factor": "0.990", "orifice_dh_at": "1.80 inH2O"}
    calibrated(world.firm, f"MB-{number}", "meter-certificate", readings)
    world.firm.partners.create(kind="client", name=f"Client {number}")


@pytest.fixture
def everywhere(world, api):
    world.lab.memberships.create(user=world.users["admin"], role="analyst")
    api("admin").get("me/")
    return api("admin")


@pytest.mark.usefixtures("quick_pdfs")
def test_no_list_asks_more_of_the_database_for_more_records(world, everywhere, monkeypatch):
    monkeypatch.setattr("api.authentication.NOTE_USE_EVERY", timedelta.max)

    def measure():
        for path, _ in lists():
            with CaptureQueriesContext(connection) as queries:
                count = everywhere.get(path)["count"]
            yield path, count, len(queries)

    add_one_of_everything(world, 1)
    few = list(measure())
    add_one_of_everything(world, 2), add_one_of_everything(world, 3)
    for (path, count, queries), (_, more, queries_for_more) in zip(few, measure(), strict=True):
        assert 0 < count < more, path
        assert queries_for_more == queries, path


def test_every_filter_works_and_refuses_what_is_not_its_type(everywhere):
    for path, parameters in lists():
        for name, schema in parameters.items():
            value = schema.get("enum", [SAMPLES[schema.get("format", schema["type"])]])[0]
            everywhere.get(f"{path}?{name}={value}")
            assert everywhere.refusal("GET", f"{path}?{name}=%00") == (400, "invalid", name)


def test_filters_narrow_and_a_mistyped_one_is_refused(world, everywhere):
    world.test("diesel-boiler")
    test = world.test()
    # The coal boiler has 7 containers, each tared twice. Five have two finals, and one has one.
    for query, count in [
        ("runs/", 6),
        (f"runs/?test={test.pk}", 3),
        (f"runs/?programme={test.programme_id}&label=2", 1),
        ("runs/?test=987654", 0),
        ("programmes/?search=j2&frozen=false", 1),
        ("programmes/?frozen=true", 0),
        ("containers/?role=filter", 6),
        ("containers/?medium_code=f-0101", 1),
        ("media/?used=true&kind=beaker", 4),
        ("weighings/?stage=tare&counts=true", 14),
        ("weighings/?since=2026-03-20T00:00:00Z", 11),
        ("weighings/?counts=false", 0),
    ]:
        assert everywhere.get(query)["count"] == count, query
    for query in (
        "tset=1",
        "test=",
        "test=%20",
        "test=1&test=2",
        "test=1e99",
        "page=0",
        "page_size=201",
    ):
        assert everywhere.refusal("GET", f"runs/?{query}") == (
            400,
            "invalid",
            query.partition("=")[0],
        )


def test_pages_give_each_record_once_while_more_are_added(world, api):
    def add():
        return Facility.objects.create(
            firm=world.firm, client=world.client, name="A", timezone="UTC"
        ).pk

    made, seen, path = (
        [world.facility.pk, *(add() for _ in range(4))],
        [],
        "facilities/?page_size=3",
    )
    while path:
        page = api("manager").get(path.rpartition(ROOT)[2])
        seen += (each["id"] for each in page["results"])
        if path := page["next"]:
            made.append(add())
    assert seen == made
    assert api("manager").refusal("GET", "facilities/?page=9") == (404, "not_found")
