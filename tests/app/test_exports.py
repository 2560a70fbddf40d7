import pytest
from django.urls import reverse

from config.backups import triggers
from core import jobs
from runs.models import Calculation
from tests.libreoffice import Values
from tests.methods.support import case, expected

ROUTES = ("test-workbook", "test-csv", "test-json")


def downloads(world, test):
    browser = world.browser("signatory")
    return [browser.get(reverse(route, args=[test.pk])) for route in ROUTES]


def test_the_page_offers_the_results_as_files(world):
    test = world.test(case("epa-5-us-units"))
    page = world.browser("signatory").get(test.get_absolute_url()).text
    assert all(reverse(route, args=[test.pk]) in page for route in ROUTES)
    workbook, csv, json = downloads(world, test)
    rate = json.json()["runs"][0]["results"]["pm_rate"]["value"]
    worked_apart = expected("epa-5-us-units")["runs"][0]["results"]["pm_rate"]
    assert rate == pytest.approx(worked_apart, rel=0.002)
    assert f",{rate},kg/h," in csv.text
    values = Values(workbook.content)
    assert values.named["run_1_pm_rate"] == rate


def test_stale_results_are_not_exported(world):
    test = world.test(case("epa-17"))
    run = test.runs.get()
    run.sheet["notes"] = "Changed since."
    run.save()
    for response in downloads(world, test):
        assert response.status_code == 409
        assert "out of date" in response.text
    jobs.run_queued()
    assert [response.status_code for response in downloads(world, test)] == [200] * 3


def test_a_signed_test_exports_what_was_signed_and_says_if_the_engine_now_differs(
    world, quick_pdfs
):
    test = world.test()
    world.sign(test.programme)
    workbook, csv, json = downloads(world, test)
    assert "notice" not in json.json()
    values = Values(workbook.content)
    assert "Signed" not in values.sheets
    assert "shared with run 1" in str(values.sheets["Readings"])

    triggers._remove()  # to pass the signed calculation off as an earlier engine's
    signed = Calculation.objects.get(signedresult__test=test)
    today = signed.results[test.system]["average"]["pm_rate"]["value"]
    signed.results[test.system]["average"]["pm_rate"]["value"] = 1.25
    signed.save()
    workbook, csv, json = downloads(world, test)
    assert json.json()["average"]["pm_rate"]["value"] == 1.25
    assert "would differ" in json.json()["notice"]
    assert "would differ" in csv.text
    assert ",1.25,kg/h," in csv.text
    values = Values(workbook.content)
    assert values.row("Signed", "Test, pm_rate (kg/h)")[1:3] == [1.25, pytest.approx(today)]
    assert "NOT THE SIGNED RESULTS" in values.sheets["Summary"][2][0]

    signed.test_file["method"] = "withdrawn"
    signed.save()
    workbook, _, json = downloads(world, test)
    assert workbook.status_code == 409
    assert "refuses their readings" in json.json()["notice"]
