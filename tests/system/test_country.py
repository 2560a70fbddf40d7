"""What a browser adds to a firm's country: a suggestion at set-up, and a tablet's own order."""

from playwright.sync_api import expect

from accounts.models import Organisation, SetupToken
from projects.models import Source, StackTest
from tests.app.test_dates import STORED, TYPED, move, times_of
from tests.system import tablets
from tests.system.pages import PASSWORD, save

page = tablets.page


def test_the_browsers_zone_suggests_the_country(world, live_server, visit, tmp_path):
    token = SetupToken.issue(first=False)
    form = visit(f"{live_server.url}/setup/", timezone_id="America/Denver")
    country, zone = form.get_by_label("Country"), form.get_by_label("Time zone")
    expect(country).to_have_value("US")
    expect(zone).to_have_value("America/Denver")
    form.screenshot(path=tmp_path / "setup.png", full_page=True)
    for code, suggested in (("GB", "Europe/London"), ("CA", ""), ("US", "America/Denver")):
        country.select_option(code)
        expect(zone).to_have_value(suggested)
    account = {"name": "The admin", "email": "a@new.example", "password": PASSWORD}
    form.get_by_label("We weigh our own samples").check()
    save(form, {"token": token, "firm": "New", "again": PASSWORD} | account, "Set up")
    firm = Organisation.objects.get(name="New")
    assert (firm.country, firm.timezone, firm.own_lab.name) == ("US", "America/Denver", "New lab")
    expect(form.get_by_role("heading", name="Programs")).to_be_visible()


def test_typing_kept_on_a_tablet_keeps_its_order_when_the_country_changes(world, page):
    move(world.firm, "US")
    source = Source.objects.create(facility=world.facility, name="Boiler")
    test = StackTest.objects.create(
        programme=world.programme(), source=source, method_id="epa-5", units="us"
    )
    page.goto(f"/tests/{test.pk}/runs/new/")
    tablets.type_in(page, TYPED)
    move(world.firm, "GB")
    page.reload()
    expect(page.locator("#sync-state")).to_have_text("All saved.")
    assert times_of(test) == STORED
