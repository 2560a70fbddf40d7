"""The lab's and the register's records, as a report's content gives them."""

import hashlib
from datetime import UTC, date, datetime

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from config.demo.writeup import brand_the_firm, write_up
from core.uploads import store
from equipment.recording import attach
from labweights.custody import hand_over
from labweights.models import Balance, HandOver
from reports.checklist import checklist
from reports.gathering import files_of, gather
from runs.equipment import day_of, equipped
from tests.app.bench import Bench, add_media
from tests.app.equipment import calibrated, meter
from tests.app.world import submit
from tests.app.writeups import content_of, image, items_of, pdf, readiness_of, texts
from tests.methods.benches import compared, sheet
from tests.methods.support import demo_file

NOZZLE = {"nozzle_1": "0.250 in", "nozzle_2": "0.251 in", "nozzle_3": "0.252 in"}
CALIBRATIONS = ("40 CFR 60.8(f)(2)(v)", "Calibrations")


@pytest.fixture
def test(world):
    return world.test()


def equip(test, *calibrations):
    for run in test.runs.all():
        run.sheet = equipped(run, day_of(run), [each.item for each in calibrations])
        run.save()


def titled(tables):
    return {each["title"]: each.get("rows") or texts(each["items"]) for each in tables}


def test_a_net_mass_is_not_credited_to_the_programmes_lab(world):
    programme = world.test("diesel-boiler").programme
    content = content_of(programme)
    assert content["labs"] == []
    assert len(content["tests"][0]["weighed_elsewhere"]) == 6
    assert "first lab" not in str(content)
    assert "not named" in texts(content["facts"])["Weighed elsewhere"]
    assert content["dates"] == []
    outside = {"outside_lab": "Acme", "outside_received": "2021-05-03"}
    submit(world.browser("manager"), reverse("writeup", args=[programme.pk]), outside)
    content = content_of(programme)
    assert texts(content["facts"]) == {
        "Outside laboratory": "Acme",
        "Weighed elsewhere": "6 of 6 containers",
    }
    assert texts(content["dates"]) == {"Received": "2021-05-03"}


def test_dates_custody_and_blanks(world, test):
    programme = test.programme
    # The evening of the 19th at the lab.
    arrived = datetime(2026, 3, 20, 2, 30, tzinfo=UTC)
    receipt = {"seal": "broken", "leak": "no"}
    filter_1 = programme.containers.get(label="R1-F")
    hand_over(filter_1, HandOver.Step.RECEIVED, world.users["analyst"], arrived, receipt=receipt)
    add_media(world, "T-1")
    Bench(world).weigh("08:00", "T-1", "0.3710")
    address = reverse("samples-blank", args=[programme.pk, "qa_trip_blank"])
    submit(world.browser("technician"), address, {"label": "Trip", "medium_code": "T-1"})
    Bench(world, "2026-03-26").weigh("08:00", "T-1", "0.3712")

    content = content_of(programme)
    assert content["labs"] == ["first lab"]
    assert texts(content["dates"]) == {
        "Sampled": "2026-03-18 to 2026-03-19",
        "Received": "2026-03-19 (no date for 5 of 6 samples)",
        "Analysed": "2026-03-24 (no date for 1 of 6 samples)",
    }
    assert titled(content["custody"])["Filter R1-F, filter F-0101"][0] == [
        "Received",
        "2026-03-19 21:30 CDT",
        "The analyst",
        "Seal: Broken. Signs of a leak: No",
    ]
    blanks = titled(content["blanks"])
    assert blanks["Blanks, as weighed"] == [
        ["Acetone blank AB-1", "Test 1, runs 1, 2 and 3", "200 mL", "0.60", "first lab"],
        ["Trip blank filter Trip", "Quality assurance only", "–", "0.20", "first lab"],
    ]
    masses = [row[-1] for row in blanks["Weighings of blanks that correct no run"]]
    assert masses == ["0.3710 g", "0.3712 g"]
    world.release(programme)
    assert content_of(programme) == content


def test_the_calibrations_that_the_runs_used_and_their_certificates(world, test):
    meter(world.firm, "0.970", day=date(2019, 1, 1))
    used, nozzle = meter(world.firm), calibrated(world.firm, "N-1", "nozzle", NOZZLE)
    certificate = pdf(2)
    attach(used, ContentFile(certificate, name="MB-7.pdf"))
    attach(nozzle, ContentFile(pdf(password="x"), name="locked.pdf"))
    equip(test, used, nozzle)
    meter(world.firm, "1.010")  # entered afterwards, for the same day
    scan = store(ContentFile(image(), name="scan.png"), "certificates")
    Balance.objects.get().calibrations.create(
        day="2026-01-12", due="2026-03-20", file_key=scan.key, file_name=scan.name
    )

    content = content_of(test.programme)
    tables = titled(content["calibrations"])
    assert "0.990" in tables["MB-7, 2020-01-01: Readings"].values()
    assert "0.970" not in str(tables)
    assert "1.010" not in str(tables)
    assert "0.2510 in" in tables["N-1, 2020-01-01: Results"].values()
    assert tables["Meter box MB-7: calibration of 2020-01-01"]["Certificate"] == (
        "MB-7.pdf (appended)"
    )
    assert "(not appended)" in tables["Nozzle N-1: calibration of 2020-01-01"]["Certificate"]
    in_date, lapsed = tables["Laboratory balances"]
    assert in_date[2:] == ["2026-01-12", "2026-03-20", "scan.png (appended)", "–"]
    assert "out of calibration on 2026-03-24" in lapsed[-1]
    assert [(each["title"], each["kind"], each["pages"]) for each in content["appendices"]] == [
        ("Certificate of Meter box MB-7, 2020-01-01", "pdf", 2),
        ("Certificate of Balance AB-1, 2026-01-12", "image", 1),
    ]
    assert files_of(content)[hashlib.sha256(certificate).hexdigest()] == certificate
    items = items_of(test.programme)
    assert "encrypted" in items["This report", "Certificates can be appended"].detail
    assert "out of calibration" in items[CALIBRATIONS].detail
    assert content_of(test.programme) == content


def test_a_failed_post_test_check_is_printed_though_no_run_took_it(world, test):
    equip(test, meter(world.firm, "1.000"))
    calibrated(world.firm, "MB-7", "meter-post-wet", sheet([compared("0.9")] * 3), date(2026, 4, 1))
    tables = titled(content_of(test.programme)["calibrations"])
    assert tables["Meter box MB-7: check of 2026-04-01"]["Result"] == "Failed"
    assert ["10.00 %", "fail"] in [[row[2], row[4]] for row in tables["MB-7, 2026-04-01: Checks"]]


def test_a_calibration_voided_since_is_shown_as_voided(world, test):
    used = meter(world.firm)
    equip(test, used)
    assert items_of(test.programme)[CALIBRATIONS].met
    used.void_reason = "Wrong standard"
    used.save()
    tables = titled(content_of(test.programme)["calibrations"])
    assert tables["Meter box MB-7: calibration of 2020-01-01"]["Voided"] == "Wrong standard"
    assert not items_of(test.programme)[CALIBRATIONS].met


def test_an_imported_run_does_not_borrow_a_namesakes_calibration(world):
    meter(world.firm)
    test_file = demo_file("diesel-boiler")
    test_file["runs"][0]["equipment"] = [
        {
            "type": "meter_box",
            "id": "MB-7",
            "chosen_for": "2020-02-01",
            "result": "pass",
            "calibrated": "2020-01-01",
            "copied": [{"input": "meter_factor", "value": "1.020"}],
        }
    ]
    tables = titled(content_of(world.test(test_file).programme)["calibrations"])
    assert tables == {
        "Other equipment": {"No calibration in the firm's register matches": "Meter box MB-7"}
    }


def test_queries_do_not_grow_with_runs_or_containers(world):
    def queries(runs):
        test_file = demo_file("coal-boiler")
        test_file["runs"] = test_file["runs"][:runs]
        for container in (each for run in test_file["runs"] for each in run["containers"].values()):
            container["medium"] += f"-{runs}"
        test = world.test(test_file)
        equip(test, meter(world.firm))
        readiness = readiness_of(test.programme)
        with CaptureQueriesContext(connection) as made:
            gather(readiness)
            checklist(readiness)
        return len(made)

    assert queries(3) == queries(1)


def test_the_demo_invents_nothing_about_its_real_test(world, test):
    real = world.test("diesel-boiler").programme
    brand_the_firm(world.firm)
    write_up(real, invented=False)
    content = content_of(real)
    assert list(texts(content["facts"])) == ["Weighed elsewhere"]
    assert content["appendices"] == content["tests"][0]["source_facts"] == []
    write_up(test.programme, invented=True)
    appendices = content_of(test.programme)["appendices"]
    assert [(each["title"], each["kind"]) for each in appendices] == [
        ("Load log (invented)", "pdf"),
        ("Process flowchart (invented)", "image"),
    ]
