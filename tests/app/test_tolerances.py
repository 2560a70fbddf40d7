import html

import pytest
from django.urls import reverse

from core import jobs
from core.history import Refused, history_of
from core.models import Job
from methods.output.document import describe
from methods.uncertainty import describe_uncertainty
from reports.models import Report
from runs.calculating import freeze, standing_of
from runs.tolerances.models import Tolerances, tolerances_of
from tests.app.world import World, form_of, submit


def edit(world, changes):
    return submit(world.browser("manager"), reverse("tolerances", args=[world.firm.pk]), changes)


def panel(world, test, units="metric"):
    address = f"{reverse('uncertainty', args=[test.calculations.get().pk])}?units={units}"
    browser = world.browser("technician")
    browser.post(address)
    jobs.run_queued()
    return browser.get(address).text


def average_of(test, tolerances, units="metric"):
    test_file = test.calculations.get().test_file
    cell = describe_uncertainty(test_file, tolerances, units)["results"][0]["average"]
    return f"{cell['figure']} ± {cell['expanded']}<"


def sign_with(test, content):
    Report.objects.create(programme=test.programme, state="signed", content=content)
    freeze(test.programme, [standing_of(test).calculation.pk])


def test_a_firm_edits_its_own_tolerances_and_each_change_is_kept(world):
    page = world.browser("manager").get(world.firm.get_absolute_url())
    assert reverse("tolerances", args=[world.firm.pk]) in page.text
    edit(world, {"meter": "± 0,8 %", "meter-basis": "Certificate 12", "barometer": "1 hPa"})
    ours = tolerances_of(world.firm.pk)
    assert ours["meter"] == {"tolerance": "0.8 %", "basis": "Certificate 12"}
    assert ours["barometer"] == {"tolerance": "1 hPa", "basis": "The firm's own figure"}
    usual = {"tolerance": "2 %", "basis": "Method 5 §6.1.1.9"}
    assert tolerances_of(World("second").firm.pk)["meter"] == usual
    edit(world, {"meter": "", "meter-basis": ""})
    assert tolerances_of(world.firm.pk)["meter"] == usual
    change = history_of(Tolerances.objects.get()).order_by("id").last()
    assert ["own.meter.tolerance", "0.8 %", ""] in change.differences
    assert change.user == world.users["manager"]


def test_bad_tolerances_are_marked_and_the_typing_is_kept(world):
    typed = {"meter": "2", "balance": "0.1 g", "barometer": "2 mL", "pitot-basis": "Wind tunnel"}
    response = edit(world, typed | {"duct": "1 %"})
    errors = response.context["editor"].form.errors
    assert set(errors) == {"meter", "balance", "barometer", "pitot"}
    assert "0.1 g is over 20 mg" in response.text
    assert form_of(response).items() >= typed.items()
    with pytest.raises(Refused, match="cannot be negative"):
        Tolerances(firm=world.firm, own={"meter": {"tolerance": "-1 %"}}).save()
    assert not Tolerances.objects.exists()


def test_a_stale_form_does_not_overwrite_the_first_save(world):
    browser, address = world.browser("admin"), reverse("tolerances", args=[world.firm.pk])
    opened = form_of(browser.get(address))
    edit(world, {"meter": "1 %"})
    assert browser.post(address, opened | {"pitot": "1 %"}).status_code == 409
    assert list(Tolerances.objects.get().own) == ["meter"]


def test_a_worker_fills_the_panel_and_it_follows_the_tolerances(world):
    test, browser = world.test(), world.browser("technician")
    address = reverse("uncertainty", args=[test.calculations.get().pk])
    assert f'hx-post="{address}' in browser.get(test.get_absolute_url()).text
    for _ in range(2):
        assert "Waiting for the worker" in browser.post(address).text
    assert Job.objects.filter(state="queued").count() == 1
    assert average_of(test, {}, "us") in panel(world, test, "us")
    edit(world, {"meter": "10 %", "meter-basis": "<b>Ours</b>"})
    shown = panel(world, test)
    assert average_of(test, {"meter": "10 %"}) in shown
    assert average_of(test, {}) not in shown
    assert html.escape("<b>Ours</b>") in shown


def test_a_frozen_programme_keeps_the_tolerances_that_were_signed(world):
    test = world.test()
    edit(world, {"meter": "5 %"})
    sign_with(test, {"tolerances": tolerances_of(world.firm.pk)})
    edit(world, {"meter": "10 %"})
    shown = panel(world, test)
    assert average_of(test, {"meter": "5 %"}) in shown
    assert "± 10 % of the value</td><td>The firm" not in shown


def test_a_report_signed_without_tolerances_gets_no_figures(world):
    test = world.test()
    sign_with(test, {})
    shown = panel(world, test)
    assert "records no tolerances" in shown
    assert "±" not in shown


def test_no_uncertainty_is_set_beside_results_that_the_engine_no_longer_gives(world, monkeypatch):
    def as_an_older_engine(outcome, system):
        result = describe(outcome, system)
        result["average"]["pm_rate"]["value"] *= 1.01
        return result

    monkeypatch.setattr("runs.calculating.describe", as_an_older_engine)
    test = world.test()
    shown = panel(world, test)
    assert "no longer gives the results" in shown
    assert "±" not in shown
