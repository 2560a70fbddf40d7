"""Dates and times as people type them. Chicago is 6 hours behind UTC in winter, 5 in summer."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from django.urls import reverse

from core.countries import Conventions, following
from core.days import parse_day
from core.times import as_typed, in_readers_order, parse_local
from equipment.models import Item
from labweights.imports.forms import answers_after
from projects.models import Source, StackTest
from tests.app.world import World, form_of, submit

CHICAGO = ZoneInfo("America/Chicago")


def in_order(order):
    return following(Conventions(date_order=order))


def move(firm, country):
    firm.country = country
    firm.save()


@pytest.mark.parametrize(
    ("order", "text", "day"),
    [
        ("mdy", "12/01/2026", date(2026, 12, 1)),
        ("dmy", "12/01/2026", date(2026, 1, 12)),
        ("mdy", "1/2/26", date(2026, 1, 2)),
        ("dmy", "1.2.2026", date(2026, 2, 1)),
        ("dmy", "2026-01-12", date(2026, 1, 12)),
        ("mdy", "2026/1/12", date(2026, 1, 12)),
        ("mdy", " 1  Dec 2026", date(2026, 12, 1)),
        ("dmy", "December 1, 2026", date(2026, 12, 1)),
        ("ymd", "25/12/2026", date(2026, 12, 25)),
        ("ymd", "05/05/2026", date(2026, 5, 5)),
    ],
)
def test_a_date_is_read_in_the_firms_order(order, text, day):
    with in_order(order):
        assert parse_day(text) == day


@pytest.mark.parametrize(
    ("order", "text", "why"),
    [
        ("ymd", "12/01/2026", "could be 12 January 2026 or 1 December 2026"),
        ("ymd", "12/01/2026 8:10 AM", "Put the year first"),
        ("mdy", "25/12/2026 0810", "month first, as in 03/16/2026"),
        ("dmy", "12/25/2026", "day first, as in 16/03/2026"),
        ("dmy", "26-01-12", "in full"),
        ("ymd", "25/12/26", "in full"),
        ("mdy", "02/30/2026", "not a time"),
        ("mdy", "12/01 2030", "not a time"),
        ("mdy", "12/01/2026 8", "not a time"),
        ("mdy", "12/01/2026 13:10 PM", "not a time"),
        ("mdy", "12/01/2026 2460", "not a time"),
        ("mdy", "12/01/2026 14300", "not a time"),
        ("mdy", "1430", "Give the date too, as in 03/16/2026 08:05"),
        ("mdy", "3/8/2026 2:30 AM", "the clocks went forward"),
        ("mdy", "11/1/2026 1:30 AM", "Type 11/01/2026 01:30-05:00 for the first"),
    ],
)
def test_what_could_be_misread_is_refused(order, text, why):
    with in_order(order), pytest.raises(ValueError, match=why):
        parse_local(text, CHICAGO)


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("11/2/2026 8:10 AM", (11, 2, 14, 10)),
        ("11/2/2026, 8:10pm", (11, 3, 2, 10)),
        ("11/2/2026 12:05 a.m.", (11, 2, 6, 5)),
        ("11/2/2026 12 PM", (11, 2, 18, 0)),
        ("11/2/2026 1430", (11, 2, 20, 30)),
        ("2026-11-02 8:10 PM", (11, 3, 2, 10)),
        ("2026-11-02T08:10Z", (11, 2, 8, 10)),
        ("2026-11-02 08:10 -05:00", (11, 2, 13, 10)),
        ("2 Nov 2026", (11, 2, 6, 0)),
        ("1430", (11, 2, 20, 30)),
        ("830", (11, 2, 14, 30)),
        ("2:30 PM", (11, 2, 20, 30)),
        ("0040", (11, 3, 6, 40)),
    ],
)
def test_a_time_is_read_by_either_clock(text, utc):
    start = datetime(2026, 11, 2, 8, tzinfo=CHICAGO)
    with in_order("mdy"):
        assert parse_local(text, CHICAGO, after=start) == datetime(2026, *utc, tzinfo=UTC)


@pytest.mark.parametrize("order", ["mdy", "dmy", "ymd"])
def test_what_is_shown_reads_back_even_as_the_clocks_go_back(order):
    with in_order(order):
        for hour in range(5, 10):
            moment = datetime(2026, 11, 1, hour, 30, hour % 2, tzinfo=UTC)
            assert parse_local(as_typed(moment, CHICAGO), CHICAGO) == moment


def test_only_a_whole_time_is_reordered():
    with in_order("dmy"):
        assert in_readers_order("2026-03-04 23:05 to 2026-03-05 00:10 CST") == (
            "04/03/2026 23:05 to 05/03/2026 00:10 CST"
        )
        for own in ("2026-03-04", "2026-03-04 08:05 plant tripped", "2026-13-04 08:05"):
            assert in_readers_order(own) == own


def test_an_answer_about_a_log_is_stored_as_a_worker_can_read_it():
    with in_order("mdy"):
        answers = answers_after({"answer-date:tare": "3/4/2026 8:10 AM"}, {})
    assert parse_local(answers["date:tare"], CHICAGO) == datetime(2026, 3, 4, 14, 10, tzinfo=UTC)


@pytest.fixture
def us_test(world):
    move(world.firm, "US")
    source = Source.objects.create(facility=world.facility, name="Boiler")
    return StackTest.objects.create(
        programme=world.programme(), source=source, method_id="epa-5", units="us"
    )


def times_of(test):
    sheet = test.runs.get().sheet
    return sheet.get("start"), sheet.get("end")


TYPED = {"id": "1", "start": "11/2/2026 8:10 AM", "end": "1430"}
STORED = ("2026-11-02T14:10:00+00:00", "2026-11-02T20:30:00+00:00")


def test_a_sheet_takes_and_shows_the_firms_order(world, us_test):
    browser = world.browser("technician")
    submit(browser, reverse("run-new", args=[us_test.pk]), TYPED)
    assert times_of(us_test) == STORED
    opened = form_of(browser.get(address := us_test.runs.get().edit_url))
    assert opened["start"] == "11/02/2026 08:10"

    move(world.firm, "GB")
    assert browser.post(address, opened).status_code == 302
    assert times_of(us_test) == STORED
    assert form_of(browser.get(address))["start"] == "02/11/2026 08:10"


@pytest.mark.parametrize(("country", "order"), [("US", {}), ("GB", {"date_order": "mdy"})])
def test_a_tablet_is_read_in_the_order_that_it_showed(world, us_test, country, order):
    move(world.firm, country)
    sync = {"key": "k" * 16, "user": world.users["technician"].pk, "run": None, "system": "us"}
    answer = world.browser("technician").post(
        reverse("run-sync", args=[us_test.pk]),
        sync | order | {"base": {}, "boxes": TYPED},
        "application/json",
    )
    assert answer.json()["errors"] == {}
    assert times_of(us_test) == STORED


def test_someone_in_firms_of_two_orders_must_put_the_year_first(world, us_test):
    other = World("second").firm
    move(other, "GB")
    other.memberships.create(user=world.users["technician"], role="technician")
    page = submit(world.browser("technician"), reverse("run-new", args=[us_test.pk]), TYPED)
    assert "could be 11 February 2026 or 2 November 2026" in page.text
    assert not us_test.runs.exists()


def test_the_register_and_the_lab_follow_the_firm(world):
    move(world.firm, "US")
    meter = Item.objects.create(firm=world.firm, sort="meter_box", code="MB-1")
    address = reverse("calibration-new", args=[meter.pk, "meter-certificate"])
    page = submit(world.browser("technician"), address, {"day": "25/12/2025"})
    assert "month first" in page.text

    analyst = world.browser("analyst")
    balance = submit(analyst, reverse("balance-new", args=[world.lab.pk]), {"code": "AB-1"})
    typed = {"day": "12/01/2025", "due": "6/1/2026"}
    page = submit(analyst, balance["Location"], typed, follow=True)
    calibration = page.context["balance"].calibrations.get()
    assert (calibration.day, calibration.due) == (date(2025, 12, 1), date(2026, 6, 1))
    assert "Good until 06/01/2026" in page.text
