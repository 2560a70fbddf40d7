"""The checklist of contents, and the places that its links lead to."""

import fnmatch
import json
from datetime import UTC, datetime

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from labweights.custody import hand_over
from labweights.models import HandOver
from methods.framework.reporting import Checked, Recorded, Worked
from methods.published.registry import METHODS
from methods.schema.section import declared, nested
from projects.models import Programme, Source, StackTest
from runs.planning.models import SamplingPlan
from tests.app.world import form_of, submit
from tests.app.writeups import appended, content_of, items_of
from tests.methods.support import case, result_of

CFR = "40 CFR 60.8(f)(2)"
LISTS = {
    "otm-27": "EPA draft §12.3",
    "epa-201a": "EPA draft §12.3",
    "iso-25597-cyclones": "ISO 25597 §13",
    "iso-25597-dilution": "ISO 25597 §13",
    "dilution-protocol": "Dilution protocol",
}


def empty_programme(world):
    return Programme.objects.create(
        firm=world.firm, lab=world.lab, facility=world.facility, code="E", title="Empty"
    )


def test_only_methods_with_a_list_of_their_own_declare_one():
    assert {key for key, method in METHODS.items() if method.reporting} == set(LISTS)
    for key, source in LISTS.items():
        assert all(each.source.startswith(source) for each in METHODS[key].reporting)
    assert "".join(each.source[-2] for each in METHODS["epa-201a"].reporting) == "abcdefghijk"


@pytest.mark.parametrize(
    "name",
    [
        "otm-27-nozzle-change",
        "iso-25597-cyclones",
        "iso-25597-dilution-pooled",
        "dilution-protocol",
    ],
)
def test_what_a_method_asks_for_is_something_that_it_has(name):
    result = result_of(case(name))
    method = METHODS[result["method"]]
    shown = [row["name"] for group in result["table"] for row in group["rows"]]
    for need in (need for each in method.reporting for need in each.needs):
        match need:
            case Checked():
                assert need.check in {rule.id for rule in method.rules}
            case Worked():
                assert fnmatch.filter(shown, need.name), need
            case Recorded():
                section, (*groups, last) = method.run, need.key.split(".")
                for group in groups:
                    section = nested(section, group)
                assert last in declared(section)


def test_with_nothing_entered_only_what_is_always_printed_is_met(world):
    programme = empty_programme(world)
    assert all(each.met == each.always for each in items_of(programme).values())
    source = Source.objects.create(facility=world.facility, name="<i>Kiln</i>")
    for method_id in LISTS:
        StackTest.objects.create(
            programme=programme, source=source, method_id=method_id, units="us"
        )
    items = items_of(programme)
    assert [title for (_, title), each in items.items() if each.met and not each.always] == [
        "Results from outside laboratories"
    ]
    page = render_to_string("reports/_checklist.html", {"checklist": list(items.values())})
    assert page.count("always printed") == sum(each.always for each in items.values())
    assert "&lt;i&gt;Kiln" in page
    admin = world.browser("admin")
    for url in {each.url for each in items.values() if each.url}:
        assert admin.get(url).status_code == 200


def test_each_link_leads_to_the_box_that_meets_it_and_the_words_reach_the_report(world):
    programme, admin = world.test(case("iso-25597-dilution")).programme, world.browser("admin")
    iso = "ISO 25597 §13"
    entries = {
        (f"{CFR}(i)", "Facility's addresses"): {"address": "1 Site Rd", "mailing_address": "Box 9"},
        (f"{CFR}(i)", "Responsible official"): {
            "official": "Boss",
            "official_email": "b@x.example",
        },
        (f"{CFR}(i)", "FRS number"): {"frs_number": "110000000001"},
        (f"{CFR}(ii)", "Purpose of the test"): {"purpose": "Yearly proof"},
        (f"{CFR}(ii)", "Regulation that calls for it"): {"regulation": "Subpart Dc"},
        (f"{CFR}(ii)", "Description of the process"): {"description": "Raises steam"},
        (f"{CFR}(iii)", "Fuel, controls and vent of the unit"): {"fuel": "Peat", "controls": "ESP"},
        (f"{CFR}(iii)", "Source classification code"): {"scc": "10200202"},
        (f"{CFR}(iii)", "Permitted process rate"): {"permitted_rate": "9 t/h"},
        ("ISO/IEC 17025 §7.8.2", "Name and address of the testing firm"): {"address": "2 Firm St"},
        ("ISO/IEC 17025 §7.8.2", "Client and how to reach them"): {"contact": "555-0111"},
        ("ISO/IEC 17025 §7.8.2", "Results from outside laboratories"): {"outside_lab": "Acme"},
        ("ISO/IEC 17025 §7.8.2", "Dates of receipt"): {"outside_received": "2026-02-03"},
        ("ISO/IEC 17025 §7.8.2", "Dates of analysis"): {"outside_analysed": "2026-02-05"},
        (f"{CFR}(vi)", "Testing firm and its contact"): {
            "contact": "The lead tester",
            "contact_telephone": "555-0122",
            "contact_email": "lead@x.example",
        },
        (f"{iso}.3", "How the plant ran, and how that varied"): {
            "operating_rate": "8 t/h",
            "operation": "Steady throughout",
        },
        (f"{iso}.5", "Response time"): {"detail_response_time": "Twelve seconds"},
        (f"{iso}.6", "Special circumstances and incidents"): {"incidents": "A hailstorm"},
    }
    before = items_of(programme)
    for key, values in entries.items():
        assert not before[key].met, key
        url = (
            reverse("writeup", args=[programme.pk])
            if "contact_email" in values
            else before[key].url
        )
        shown = admin.get(url)
        assert all(f'name="{name}"' in shown.text for name in values), key
        assert admin.post(url, form_of(shown) | values).status_code == 302, key
    after, content = items_of(programme), json.dumps(content_of(programme))
    for key, values in entries.items():
        assert after[key].met, after[key]
        assert all(text in content for text in values.values()), key
    assert not any(source.startswith(("EPA draft", "Dilution")) for source, _ in after)


def test_a_failed_check_needs_its_reason_as_well_as_the_modifications(world):
    test = world.test()
    address = reverse("writeup-test", args=[test.pk])
    submit(world.browser("manager"), address, {"modifications": "None"})
    item = items_of(test.programme)[f"{CFR}(iv)", "Modifications of the procedures"]
    assert (item.met, item.url) == (False, f"{test.get_absolute_url()}#decisions")


def test_custody_needs_every_sample_received(world):
    programme = world.test().programme
    *others, last = programme.containers.exclude(label="AB-1")

    def receive(containers):
        receipt = {"seal": "intact", "leak": "no", "level": "marked"}
        at = datetime(2026, 3, 20, tzinfo=UTC)
        for each in containers:
            hand_over(each, HandOver.Step.RECEIVED, world.users["analyst"], at, receipt=receipt)
        return items_of(programme)[f"{CFR}(v)", "Chain of custody"]

    assert f"lacking for {last.label}." in receive(others).detail
    assert receive([last]).met


def test_an_appendix_stands_in_only_for_its_subject_and_source(world):
    test = world.test(case("otm-27-nozzle-change"))
    programme, flowchart = test.programme, ("EPA draft §12.3(c)", "Flowchart of the process")
    other = Source.objects.create(facility=world.facility, name="Other")
    appended(programme, subject="flowchart", source=other)
    appended(programme, subject="custody")
    items = items_of(programme)
    assert not items[flowchart].met
    assert items["EPA draft §12.3(j)", "Chain of custody"].met
    appended(programme, subject="flowchart", source=test.source)
    assert items_of(programme)[flowchart].met


def test_a_preliminary_traverse_needs_its_null_angles(world):
    test = world.test(case("otm-27-nozzle-change"))
    key = "EPA draft §12.3(e)", "Preliminary traverse and cyclonic-flow check"
    rows = [{"id": "A1", "dp": "0.5 inH2O", "null_angle": "0 deg"}, {"id": "A2", "dp": "0.6 inH2O"}]
    plan = SamplingPlan.objects.create(test=test, inputs={"traverse": rows})
    assert not items_of(test.programme)[key].met
    rows[1]["null_angle"] = "7 deg"
    plan.save()
    assert items_of(test.programme)[key].met
    (table,) = content_of(test.programme)["tests"][0]["plan"]["tables"]
    assert table["rows"] == [["A1", "0.5", "0"], ["A2", "0.6", "7"]]
