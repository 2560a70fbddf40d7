"""A field sheet in Chromium at tablet size, with and without a network."""

import re
from urllib.parse import urlsplit

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import Error, expect

from core.history import history_of
from tests.app.world import at_once, submit
from tests.methods.support import demo_file
from tests.system import tablets
from tests.system.pages import click
from tests.system.tablets import log_in, no_network, type_in

page = tablets.page

RUN = demo_file("coal-boiler")["runs"][0]


def open_sheet(page, address):
    page.goto(address)
    expect(page.locator("#offline-state")).to_contain_text("ready to work offline")


def type_points(page, rows):
    for row in rows:
        typed = RUN["points"][row].items()
        type_in(page, {f"points.{row}.{name}": value.split()[0] for name, value in typed})


def state(page):
    return page.locator("#sync-state")


def box(page, name):
    return page.locator(f'[id="{name}"]')


def first_dp(run):
    run.refresh_from_db()
    return run.sheet["points"][0]["dp"]


@pytest.mark.parametrize("saved_first", [True, False])
def test_half_a_run_online_and_half_offline_is_stored_once(world, page, saved_first):
    test = world.test()
    open_sheet(page, f"/tests/{test.pk}/runs/new/")
    header = {name: RUN[name] for name in ("barometric_pressure", "static_pressure", "meter_start")}
    type_in(page, header | {"assumed.moisture": "8", "assumed.o2": "7", "assumed.co2": "12"})
    type_points(page, range(6))
    if saved_first:
        click(page, "Save and keep typing")
        expect(state(page)).to_have_text("All saved.")

    with no_network(page.context):
        type_points(page, range(6, 12))
        page.reload()
        expect(state(page)).to_contain_text("No connection")
        address, context = urlsplit(page.url).path, page.context
        page.close()
        page = context.new_page()
        page.goto("/")
        page.locator(f'a[href="{address}"]').click()
        expect(state(page)).to_contain_text("boxes not saved yet")
        expect(page.locator("[data-figure=run_isokinetic]")).to_contain_text(re.compile(r"\d"))
        assert not test.runs.filter(label="4", sheet__points__11__has_key="dp").exists()

    expect(state(page)).to_have_text("All saved.")
    run = test.runs.get(label="4")
    assert (test.runs.count(), run.sheet["points"]) == (4, RUN["points"])
    of_the_sheet = [change for change in history_of(run) if "blank" not in str(change)]
    assert len(of_the_sheet) == 1 + saved_first


def test_a_lost_answer_then_more_typing_makes_one_run_and_no_conflict(world, page):
    test = world.test()
    open_sheet(page, f"/tests/{test.pk}/runs/new/")
    page.evaluate(
        """() => {
            const real = window.fetch;
            window.fetch = (...request) => real(...request).then(() => Promise.reject());
        }"""
    )
    type_in(page, {"points.0.dp": "0.5"})
    click(page, "Save and keep typing")
    expect(state(page)).to_contain_text("No connection")
    type_in(page, {"points.0.dp": "0.6"})
    page.reload()
    expect(state(page)).to_have_text("All saved.")
    assert (test.runs.count(), first_dp(test.runs.last())) == (4, "0.6 inH2O")


def test_an_expired_log_in_a_conflict_a_refused_value_and_a_signature(world, page):
    run = world.test().runs.first()
    open_sheet(page, run.edit_url)
    type_in(page, {"points.0.dp": "0.81", "points.1.dp": "0.8O"})
    submit(world.browser("manager"), run.edit_url, {"points.0.dp": "0.79"})
    Session.objects.all().delete()
    click(page, "Save and see results")
    expect(state(page)).to_contain_text("Your log-in has expired.")
    click(page, "Log in")
    log_in(page, "technician")
    expect(box(page, "points.0.dp.note")).to_contain_text("Yours is “0.81”, but “0.79 inH2O”")
    assert first_dp(run) == "0.79 inH2O"
    click(page, "Keep mine")
    expect(state(page)).to_contain_text("1 box not saved yet")
    assert first_dp(run) == "0.81 inH2O"
    page.reload()
    expect(box(page, "points.1.dp")).to_have_value("0.8O")
    expect(box(page, "points.1.dp.note")).to_contain_text("not a number")
    expect(state(page)).to_contain_text("1 box not saved yet")

    # In a thread, since signing starts an event loop and Playwright has one here.
    at_once(lambda: world.sign(run.test.programme))
    type_in(page, {"points.1.dp": "0.7"})
    page.reload()
    expect(state(page)).to_contain_text("signed report")
    expect(box(page, "points.1.dp")).to_have_value("0.7")


@pytest.mark.parametrize("logs_out", [True, False])
def test_the_next_user_neither_sees_nor_sends_the_typing(world, page, logs_out):
    run = world.test().runs.first()
    stored = first_dp(run)
    open_sheet(page, run.edit_url)
    type_in(page, {"points.0.dp": "0.123"})
    left_open, page = page, page.context.new_page()
    page.goto("/")
    expect(page.get_by_text("This tablet holds typing")).to_be_visible()
    if logs_out:
        click(page, "Log out")
    else:
        Session.objects.all().delete()
        page.goto("/")
    log_in(page, "manager")
    expect(page.get_by_text("This tablet holds typing")).to_have_count(0)
    expect(box(left_open, "points.0.dp")).to_have_count(0)

    while page.evaluate("caches.keys()"):
        page.wait_for_timeout(20)
    with no_network(page.context), pytest.raises(Error, match="net::ERR"):
        page.context.new_page().goto(run.edit_url)
    open_sheet(page, run.edit_url)
    expect(box(page, "points.0.dp")).to_have_value(stored.split()[0])
    assert first_dp(run) == stored

    click(page, "Log out")
    log_in(page, "technician")
    page.goto(run.edit_url)
    expect(box(page, "points.0.dp")).to_have_value("0.123")
    expect(state(page)).to_have_text("All saved.")
    assert history_of(run).first().user == world.users["technician"]


def test_news_from_another_tab_does_not_cancel_a_log_out(world, page):
    open_sheet(page, world.test().runs.first().edit_url)
    page.evaluate(
        """document.querySelector("[data-log-out]").addEventListener("submit", () =>
            setTimeout(() => dispatchEvent(new StorageEvent("storage"))))"""
    )
    click(page, "Log out")
    expect(page.get_by_role("button", name="Log in")).to_be_visible(timeout=20_000)


def test_typing_can_be_given_up_for_theirs_or_cancelled(world, page):
    run = world.test().runs.first()
    open_sheet(page, run.edit_url)
    type_in(page, {"points.0.dp": "0.81"})
    submit(world.browser("manager"), run.edit_url, {"points.0.dp": "0.79"})
    click(page, "Save and keep typing", "Use theirs")
    expect(state(page)).to_have_text("All saved.")
    expect(box(page, "points.0.dp")).to_have_value("0.79")

    type_in(page, {"points.0.dp": "0.5"})
    page.once("dialog", lambda dialog: dialog.accept())
    click(page, "Cancel")
    open_sheet(page, run.edit_url)
    expect(box(page, "points.0.dp")).to_have_value("0.79")
    assert first_dp(run) == "0.79 inH2O"
