"""Items with their first calibrations in one form, and kits."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from equipment.adding import FIRST
from equipment.models import Certificate, Item
from equipment.standing import register_of
from tests.app.equipment import meter
from tests.app.test_planning import new_test
from tests.app.trains import TRAIN_FORM, add_run, add_train, edit, links, nozzle
from tests.app.world import World, form_of, submit


def test_a_whole_train_is_one_form(world):
    upload = SimpleUploadedFile("MB-1.pdf", b"certificate")
    assert add_train(world, {"meter_box-certificate": upload}).status_code == 302
    entries = register_of(world.firm, world.users["manager"])
    assert [each.state for each in entries] == ["in calibration"] * 6
    assert len(world.firm.kits.get().codes) == 6
    assert Certificate.objects.get().calibration.item.code == "MB-1"
    assert len(TRAIN_FORM) <= 35


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pitot-code": "mb-1"}, "Another item on this form"),
        ({"pitot-code": ""}, "required"),
        ({"nozzle-day": ""}, "required"),
        ({"nozzle.nozzle_2": "O.25"}, "not a number"),
        (
            {"barometer.points.0.reading": "", "barometer.points.0.standard": ""},
            "Barometer BAR-1: Not saved",
        ),
        (dict.fromkeys(TRAIN_FORM, ""), "at least one item"),
    ],
)
def test_one_fault_saves_nothing_and_keeps_the_typing(world, changes, words):
    response = add_train(world, changes)
    assert words in response.text
    assert (TRAIN_FORM | changes).items() <= form_of(response).items()
    assert not Item.objects.exists()


def test_a_calibration_that_fails_is_kept_and_said_to(world):
    browser, address = world.browser("technician"), reverse("equipment-add", args=[world.firm.pk])
    typed = {k: v for k, v in TRAIN_FORM.items() if k.startswith("nozzle")}
    page = submit(browser, f"{address}?units=us", typed | {"nozzle.nozzle_3": "0.260"}, follow=True)
    assert "The calibration of Nozzle N-250 has failed" in page.text
    assert Item.objects.count() == 1


def test_any_first_worksheet_can_come_with_its_item(world):
    browser, address = world.browser("technician"), reverse("equipment-add", args=[world.firm.pk])
    for key, procedure in FIRST.items():
        typed = {f"{procedure.sort}-code": "X", f"{procedure.sort}-day": "2025-01-06"}
        assert "Not saved" in submit(browser, f"{address}?worksheet={key}", typed).text
    assert browser.get(address, {"worksheet": "meter-field"}).status_code == 404
    assert not Item.objects.exists()


def test_equipment_is_added_from_the_sheet_and_the_typing_stays(world):
    browser, test = world.browser("technician"), new_test(world, inputs={})
    typed = {"points.0.dp": "0.61", "equip": ""}
    address = submit(browser, reverse("run-new", args=[test.pk]), typed).url
    back = submit(browser, address, TRAIN_FORM | {"meter_box.meter_factor": "0.991"})
    boxes = form_of(browser.get(back.url))
    assert [boxes[name] for name in ("points.0.dp", "meter_factor", "register.kit")] == [
        "0.61",
        "0.991",
        "Train 1",
    ]


def test_a_kit_does_not_replace_a_nozzle_of_another_size(world):
    add_train(world)
    run = add_run(world, new_test(world), {"nozzle_diameter": "0.375", "register.kit": "Train 1"})
    assert run.sheet["nozzle_diameter"] == "0.375 in"
    assert "N-250" not in links(run)


def test_a_runs_equipment_is_saved_as_a_kit_which_it_outlives(world):
    meter(world.firm)
    nozzle(world.firm, "N-1", "0.250")
    browser, run = world.browser("technician"), add_run(world, new_test(world))
    choices = {"meter_box": "MB-7", "nozzle": "N-1", "kit_name": "<b>Van"}
    submit(browser, reverse("run-equipment", args=[run.pk]), choices)
    other = add_run(world, new_test(world), {"register.kit": "<b>Van"})
    assert (links(other), other.sheet["meter_factor"]) == (["MB-7", "N-1"], "0.990")
    assert "<b>Van" not in browser.get(other.edit_url).text
    kit = world.firm.kits.get()
    submit(browser, reverse("kit-edit", args=[kit.pk]), {"codes": ["N-1"]})
    assert world.firm.kits.get().codes == ["N-1"]
    browser.post(reverse("kit-remove", args=[kit.pk]))
    edit(world, other, {})
    assert (links(other), world.firm.kits.count()) == (["MB-7", "N-1"], 0)


def test_another_firms_equipment_cannot_be_picked(world):
    add_train(World("second"))
    meter(world.firm)
    address = reverse("run-new", args=[new_test(world).pk])
    response = submit(world.browser("technician"), address, {"register.meter_box": "MB-1"})
    assert "is not one of: MB-7" in response.text


def test_an_id_like_another_is_queried_once(world):
    nozzle(world.firm, "N- 250", "0.250")
    queried = add_train(world)
    assert "There is already" in queried.text
    address = reverse("equipment-add", args=[world.firm.pk]) + "?units=us"
    assert world.browser("technician").post(address, form_of(queried)).status_code == 302
