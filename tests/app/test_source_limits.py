"""Limits are kept with the source, and each test takes its own copy."""

import pytest
from django.urls import reverse

from methods.published.registry import METHODS
from projects.models import Source, StackTest
from projects.requirements import plan_with_change, share_of
from tests.app.api.calling import Api
from tests.app.test_site_data import OVER, limit_of
from tests.app.world import confirm, form_of, submit

RATE = {"result": "pm_rate", "value": "3 lb/h"}
FINE = {"result": "pm25_rate", "value": "1 lb/h"}
AT_O2 = {"result": "pm_concentration_at_o2", "value": "20 mg/m3"}
KEPT = {"limits": [RATE, FINE], "reference": {"oxygen": "7 %"}}
FOR_METHOD_5 = KEPT | {"limits": [RATE]}


def source_of(world, name="Kiln", **facts):
    site = {"stack": {"diameter": "60 in"}}
    return Source.objects.create(facility=world.facility, name=name, site=site, **facts)


def add_test(world, typed, query=""):
    address = reverse("test-new", args=[world.programme().pk, "epa-5"]) + query
    assert submit(world.browser("manager"), address, typed).status_code == 302
    return StackTest.objects.last()


def test_a_new_test_takes_the_limits_that_its_method_can_judge(world):
    source_of(world, requirements=KEPT)
    assert add_test(world, {}).plan == FOR_METHOD_5
    emptied = add_test(world, {"limits.0.result": "", "limits.0.value": ""})
    assert "limits" not in emptied.plan
    page = world.browser("manager").get(emptied.get_absolute_url())
    assert "none here, and 3 lb/h at the source" in page.text


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_every_method_accepts_its_share(method):
    kept = KEPT | {"limits": [RATE, FINE, AT_O2], "permit": {"runs": 2}}
    limits = method.plan.load(share_of(method, kept)).limits
    assert {each.result for each in limits} <= {*method.limitable}


def test_among_several_sources_a_test_never_gets_anothers_limits(world):
    kiln, dryer = source_of(world, requirements=KEPT), source_of(world, "Dryer")
    assert add_test(world, {"source": kiln.pk}).plan == FOR_METHOD_5
    assert add_test(world, {"source": dryer.pk}, f"?source={kiln.pk}").plan == {}
    own = {"source": kiln.pk, "limits.0.result": "pm_rate", "limits.0.value": "9 lb/h"}
    assert add_test(world, own).plan == {"limits": [RATE | {"value": "9 lb/h"}]}
    assert Source.objects.get(pk=kiln.pk).requirements == KEPT


def test_a_source_with_no_limits_is_offered_those_of_its_last_test(world):
    old, manager = world.imported(OVER), world.browser("manager")
    assert "Fill in those of job J1" in manager.get(old.source.edit_url).text
    assert form_of(manager.get(old.source.edit_url + "?from-test"))["limits.0.value"] == "3"
    assert add_test(world, {}).plan["limits"] == [RATE]
    assert Source.objects.get().requirements["limits"] == [RATE]
    assert StackTest.objects.get(pk=old.pk).plan == old.plan


def test_a_changed_limit_reaches_a_test_with_runs_only_when_it_is_taken(world):
    test, manager = world.imported(OVER), world.browser("manager")
    source = test.source
    confirm(manager, source.edit_url + "?from-test", {})
    planned = add_test(world, {})
    own = add_test(world, {"limits.0.value": "2"})

    assert "verdict changes" in submit(manager, source.edit_url, {"limits.0.value": "5"}).text
    confirm(manager, source.edit_url, {"limits.0.value": "5"}, {f"take-{test.pk}": "no"})
    assert limit_of(test) == ("4.156", "exceeds")
    now = [StackTest.objects.get(pk=each.pk).plan["limits"][0]["value"] for each in (planned, own)]
    assert now == ["5 lb/h", "2 lb/h"]

    address = reverse("test-limits", args=[test.pk])
    assert "verdict changes" in manager.get(address).text
    assert submit(manager, address, {"shown": "something else"}).status_code == 409
    submit(manager, address, {})
    assert limit_of(test) == ("4.156", "within")


def test_a_limit_of_the_tests_own_keeps_its_reference_oxygen():
    held = KEPT | {"limits": [RATE, AT_O2]}
    changed = plan_with_change(METHODS["epa-5"], held, KEPT, {})
    assert changed == {"limits": [AT_O2], "reference": {"oxygen": "7 %"}}


def test_a_form_of_the_first_release_leaves_limits_and_interval_alone(world):
    source = source_of(world, requirements=KEPT, interval_months=12)
    posted = {"name": "Kiln 2", "stack.diameter": "60 in", "version": source.version}
    assert world.browser("manager").post(source.edit_url, posted).status_code == 302
    source.refresh_from_db()
    assert (source.name, source.requirements, source.interval_months) == ("Kiln 2", KEPT, 12)


def test_the_api_keeps_and_gives_them(world):
    api, source = Api(world.users["manager"]), source_of(world)
    path = f"sources/{source.pk}/"
    api.patch(path, requirements=KEPT, interval_months=24)
    assert api.patch(path, name="Kiln 2")["interval_months"] == 24
    assert api.refusal("PATCH", path, interval_months=0) == (400, "invalid", "interval_months")
    new = {"programme": world.programme().pk, "source": source.pk, "method": "epa-5", "units": "us"}
    assert api.post("tests/", **new)["plan"] == FOR_METHOD_5
    assert api.post("tests/", **new, plan={"limits": [RATE]})["plan"] == {"limits": [RATE]}
