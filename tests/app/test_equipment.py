from datetime import date, timedelta

import pytest
from django.contrib.messages import get_messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from config.demo.equipment import add_equipment
from core import jobs
from core.history import Refused
from core.uploads import UploadField
from equipment.models import Calibration, Certificate, Item
from equipment.nozzles import nozzles_of
from equipment.standing import falling_due, register_of
from labweights.models import Balance
from labweights.models.weighings import today_at
from methods.calibration.catalogue import PROCEDURES
from methods.published.registry import METHODS
from projects.models import Alert
from runs.equipment import day_of, equipped
from runs.models import Run
from runs.testfile import build_test_file, runs_of
from tests.app.equipment import calibrated, meter
from tests.app.world import form_of, submit
from tests.methods.benches import ATMOSPHERE, ROOM, compared, sheet
from tests.methods.support import case, changed, demo_file, result_of
from tests.pdf import text_of

DAY = timedelta(days=1)
NOZZLE = {"nozzle_1": "0.250 in", "nozzle_2": "0.251 in", "nozzle_3": "0.252 in"}


@pytest.fixture
def run(world):
    return world.test().runs.first()


def choose(world, run, **choices):
    response = submit(world.browser("technician"), reverse("run-equipment", args=[run.pk]), choices)
    run.refresh_from_db()
    return response


def outcome(run):
    return result_of(build_test_file(run.test, runs_of(run.test)))["runs"][0]


def check(run):
    return next(each for each in outcome(run)["checks"] if each["id"] == "equipment_calibration")


def test_a_nozzle_from_register_to_certificate(world):
    browser = world.browser("technician")
    new = reverse("equipment-new", args=[world.firm.pk])
    submit(browser, new, {"sort": "nozzle", "code": "N<1>", "in_service": "on"})
    assert (
        "Another item has this ID" in submit(browser, new, {"sort": "pitot", "code": "n<1>"}).text
    )
    upload = SimpleUploadedFile("page.html", b"<h1>Certificate</h1>", "text/html")
    address = reverse("calibration-new", args=[Item.objects.get().pk, "nozzle"])
    page = browser.get(submit(browser, address, NOZZLE | {"certificate": upload})["Location"]).text
    assert "Dn 0.25100 in" in page
    assert "N&lt;1&gt;" in page
    assert nozzles_of(world.firm) == [("N<1>", "0.25100 in")]
    certificate = Certificate.objects.get()
    download = browser.get(reverse("certificate", args=[certificate.pk]))
    assert download.getvalue() == b"<h1>Certificate</h1>"
    assert download["Content-Disposition"] == 'attachment; filename="page.html"'
    assert download["Content-Type"] == "application/octet-stream"
    assert "page" not in certificate.key
    submit(
        browser, reverse("calibration-void", args=[certificate.calibration_id]), {"reason": "Dent"}
    )
    assert nozzles_of(world.firm) == []


def test_a_post_test_check_is_judged_against_the_register(world):
    browser, item = world.browser("technician"), meter(world.firm, "1.000").item
    address = reverse("calibration-new", args=[item.pk, "meter-post-wet"])
    typed = {"barometric_pressure": ATMOSPHERE, "meter_factor": "0.94"} | {
        f"runs.{row}.{name}": text for row in range(3) for name, text in compared("0.94").items()
    }
    page = browser.get(submit(browser, address, typed)["Location"]).text
    assert "6.00 %" in page
    assert "Ypost 0.94000" in page
    assert ">failed<" in browser.get(reverse("equipment")).text


def test_the_size_limit():
    field = UploadField(megabytes=1)
    assert field.clean(SimpleUploadedFile("a", bytes(1_000_000))).size == 1_000_000
    with pytest.raises(ValidationError, match="over the limit of 1 MB"):
        field.clean(SimpleUploadedFile("a", bytes(1_000_001)))


def test_every_worksheet_opens_and_none_saves_empty(world):
    browser = world.browser("technician")
    for procedure in PROCEDURES.values():
        item = Item.objects.create(firm=world.firm, sort=procedure.sort, code=procedure.id)
        response = submit(browser, reverse("calibration-new", args=[item.pk, procedure.id]), {})
        assert "Not saved" in response.text
    assert not Calibration.objects.exists()


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        ({"day": "2200-01-01"}, "up to today"),
        ({"day": "2025-01-31", "due": "2025-03-01"}, "allows until 2025-02-28"),
        ({"day": "2025-01-31", "due": "2025-01-30"}, "before the calibration"),
    ],
)
def test_dates_that_cannot_be(world, dates, words):
    item = Item.objects.create(firm=world.firm, sort="humidity_sensor", code="H")
    address = reverse("calibration-new", args=[item.pk, "humidity"])
    response = submit(
        world.browser("technician"),
        address,
        dates | {"points.0.reading": "50", "points.0.standard": "50"},
    )
    assert words in response.text
    assert form_of(response)["points.0.reading"] == "50"


def test_a_calibration_is_never_edited(world):
    calibration = meter(world.firm)
    calibration.factors["meter_factor"] = "1"
    with pytest.raises(Refused, match="never edited"):
        calibration.save()


def test_what_falls_due_includes_the_labs_balances(world):
    today = today_at(world.firm)
    for code, days in (("later", 31), ("soon", 30), ("today", 0), ("lapsed", -1)):
        calibrated(world.firm, code, "nozzle", NOZZLE, due=today + days * DAY)
    Item.objects.create(firm=world.firm, sort="pitot", code="gone", in_service=False)
    balance = Balance.objects.create(lab=world.lab, code="B-1")
    balance.calibrations.create(day=date(2020, 1, 1), due=today + 5 * DAY)
    due = falling_due(register_of(world.firm, world.users["manager"]))
    assert [(entry.code, entry.state) for entry in due] == [
        ("lapsed", "lapsed"),
        ("today", "due soon"),
        ("B-1", "due soon"),
        ("soon", "due soon"),
    ]


def test_a_standard_comes_from_the_register_while_it_is_in_calibration(world):
    curve = [{"flow": f"{flow} L/min", "factor": "0.98"} for flow in (10, 15, 20, 25, 34)]
    calibrated(world.firm, "R-1", "reference-meter-certificate", {"curve": curve})
    readings = sheet([compared("1", f"{n} kPa") for n in (1, 2, 3)], reference_meter="R-1")
    made = calibrated(world.firm, "MB-7", "meter-reference", readings, date(2021, 1, 1))
    assert made.factors["meter_factor"] == "0.98000"
    with pytest.raises(Refused, match="lapsed"):
        calibrated(world.firm, "MB-7", "meter-reference", readings, date(2021, 1, 2))
    with pytest.raises(Refused, match="other values"):
        calibrated(world.firm, "MB-7", "meter-reference", readings | {"curve": curve[:1]})


def test_a_run_takes_the_factors_of_its_date_and_keeps_them(world, run):
    day = day_of(run)
    meter(world.firm, "0.970")
    meter(world.firm, "0.990", day=day - DAY, due=day)
    meter(world.firm, "1.010", day=day + DAY)
    calibrated(world.firm, "N-1", "nozzle", NOZZLE)
    calibrated(world.firm, "P-1", "pitot", {"inspection": "pass", "pitot_coefficient": "0.82"})
    choose(world, run, meter_box="MB-7", nozzle="N-1", pitot="P-1")
    wanted = {
        "meter_id": "MB-7",
        "meter_factor": "0.990",
        "orifice_dh_at": "1.80 inH2O",
        "nozzle_diameter": "0.25100 in",
        "pitot_coefficient": "0.82",
    }
    assert wanted.items() <= run.sheet.items()
    assert NOZZLE.items() <= run.sheet["calibration"].items()
    assert check(run)["status"] == "pass"

    before = run.sheet
    meter(world.firm, "1.020", day=day + 2 * DAY)
    assert not Alert.objects.exists()
    meter(world.firm, "1.000", day=day)
    assert "entered after the item was chosen" in Alert.objects.get().text
    submit(world.browser("technician"), run.edit_url, {})
    run.refresh_from_db()
    assert (run.sheet["meter_factor"], run.sheet["equipment"]) == ("0.990", before["equipment"])
    assert check(run)["status"] == "pass"

    submit(world.browser("technician"), run.edit_url, {"meter_factor": "1.000"})
    assert "Meter factor is 1.000 on the sheet, but 0.990" in check(run)["detail"]


def test_a_drifted_meter_gives_the_lower_volume_and_is_withdrawn(world, run):
    day = day_of(run)
    meter(world.firm, "1.000")
    field = {"barometric_pressure": ATMOSPHERE, "temperature": ROOM, "volume": "7.5 ft3"}
    yc = calibrated(world.firm, "MB-7", "meter-field", field, day)
    choose(world, run, meter_box="MB-7", field_checked=yc.pk)
    assert run.sheet["calibration"]["field_check_volume"] == "7.5 ft3"
    concentration = outcome(run)["results"]["pm_concentration"]["value"]
    post = calibrated(world.firm, "MB-7", "meter-post-wet", sheet([compared("0.9")] * 3), day)
    assert "over 5 %" in Alert.objects.get().text
    choose(world, run, post_checked=post.pk)
    choose(world, run)
    assert outcome(run)["results"]["pm_concentration"]["value"] == pytest.approx(
        concentration / 0.9
    )
    assert run.sheet["equipment"][0]["field_checked"] == str(day)
    next_day = equipped(run, day + DAY, [post.item])
    assert next_day["equipment"][0]["result"] == "fail"
    assert "meter_factor" not in next_day
    assert "not the one chosen" in choose(world, run, meter_box="").text


def test_another_meters_post_test_factor_does_not_stay(world, run):
    run.sheet |= {"meter_id": "MB-1", "calibration": {"meter_factor_post": "0.9"}}
    run.save()
    meter(world.firm)
    response = choose(world, run, meter_box="MB-7")
    assert "calibration" not in run.sheet
    told = " ".join(map(str, get_messages(response.wsgi_request)))
    assert "Post-test meter factor: 0.9 → empty" in told


def test_a_run_cleared_by_its_own_post_test_check_raises_no_alert(world, run):
    meter(world.firm, "1.000")
    choose(world, run, meter_box="MB-7")
    for days, factor in ((1, "1"), (9, "0.9")):
        readings = sheet([compared(factor)] * 3)
        calibrated(world.firm, "MB-7", "meter-post-wet", readings, day_of(run) + days * DAY)
    assert not Alert.objects.exists()


def test_voids_and_later_failures_alert_the_firm(world, run):
    good, bad = ({"points": [{"reading": f"{q} L/min", "standard": "50 L/min"}]} for q in (50, 55))
    first = calibrated(world.firm, "F-1", "flow-sampling", good)
    choose(world, run, others=["F-1"])
    calibrated(world.firm, "F-1", "flow-sampling", bad, day_of(run) + DAY)
    first.void_reason = "Wrong meter"
    first.save()
    failed, voided = Alert.objects.all()
    assert "§10.1.2 invalidates" in failed.text
    assert "voided" in voided.text


def test_several_sensors_give_their_worst_error_and_oldest_date(world):
    run = world.test(case("iso-25597-dilution")).runs.first()
    items = [
        calibrated(
            world.firm,
            code,
            "temperature-iso",
            {"points": [{"reading": reading, "standard": "20 degC"}]},
            date(2020, 1, day),
        ).item
        for code, reading, day in (("T-1", "20.5 degC", 1), ("T-2", "18.5 degC", 2))
    ]
    copied = equipped(run, date(2020, 2, 1), items)["calibration"]
    assert (copied["sensor_reading"], copied["sensors_at"][:10]) == ("18.5 degC", "2020-01-01")


def test_another_days_balance_check_is_not_copied(world, run):
    readings = {"field_balance_weight": "1000 g", "field_balance_reading": "1000.1 g"}
    balance = calibrated(world.firm, "FB", "field-balance", readings).item
    assert "copied" in equipped(run, date(2020, 1, 1), [balance])["equipment"][0]
    assert "copied" not in equipped(run, date(2020, 1, 2), [balance])["equipment"][0]


def test_every_methods_sheet_accepts_what_is_copied(world, run):
    add_equipment(world.firm)
    items = list(Item.objects.filter(code__in=["MB-1", "N-250", "P-1", "TC-1"]))
    test = run.test
    for method in METHODS.values():
        test.method_id, test.plan = method.id, {}
        filled = equipped(Run(test=test), today_at(world.firm), items)
        assert len(method.run.load({"id": "1", **filled}).equipment) == 4


def test_the_report_prints_the_equipment_and_signing_freezes_it(world, tmp_path):
    test_file = changed(demo_file("diesel-boiler"), {"runs.0.start": "2020-03-16T08:00-03:00"})
    run = world.test(test_file).runs.first()
    calibrated(world.firm, "CY-9", "cyclone", {"inspection": "pass"}, date(2001, 2, 3))
    choose(world, run, others=["CY-9"])
    jobs.run_queued()
    report = world.sign(run.test.programme)
    download = world.browser("viewer").get(reverse("report-download", args=[report.pk]))
    (tmp_path / "report.pdf").write_bytes(download.getvalue())
    text = text_of(tmp_path / "report.pdf")
    assert "Cyclone CY-9" in text
    assert "2001-02-03" in text
    assert choose(world, run, others=[]).status_code == 409
    assert len(run.sheet["equipment"]) == 1
