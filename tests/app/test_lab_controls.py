import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core import jobs
from labweights import bench as bench_rules
from labweights import charts, solvents
from labweights.models import Balance, SolventLot, Weighing
from runs.calculating import standing_of
from tests.app.bench import Bench, add_media, medium
from tests.app.world import at_once, submit
from tests.methods.support import case


def add_standard(world, mass="1.0000", **values):
    add_media(world, "STD", kind="weight", purpose="standard", verified_mass=mass, **values)


def set_aside():
    return [each.medium.code for each in Weighing.objects.exclude(set_aside_by=None)]


@pytest.fixture
def bench(world):
    add_media(world, "F-1 to F-4")
    add_standard(world)
    return Bench(world)


@pytest.mark.parametrize(
    ("mass", "outcome"), [("1.0005", "passed"), ("0.9995", "passed"), ("1.0006", "failed")]
)
def test_a_standard_is_held_to_its_verified_mass(bench, mass, outcome):
    assert f"working standard {outcome}" in bench.weigh("08:00", "STD", mass)


def test_a_form_sent_twice_records_once(bench):
    bench.weigh("08:00", "F-1", "0.3710")
    assert "already has a tare weighing" in bench.weigh("08:00", "F-1", "0.3710")
    assert Weighing.objects.count() == 1


def test_a_failed_standard_sets_aside_what_was_weighed_since_the_last_good_one(world, bench):
    Bench(world, balance="AB-2").weigh("08:02", "F-4", "0.3740")
    for time, item, mass in [
        ("08:00", "F-1", "0.3710"),
        ("08:01", "STD", "1.0001"),
        ("08:01", "F-2", "0.3720"),
        ("08:03", "F-3", "0.3730"),
    ]:
        bench.weigh(time, item, mass)
    assert "Weigh again: F-2, F-3." in bench.weigh("08:04", "STD", "1.0009")
    assert set_aside() == ["F-2", "F-3"]
    assert medium("F-2").due.reweigh

    assert "weigh a working standard that passes" in bench.weigh("08:05", "F-2", "0.3720")
    bench.weigh("08:30", "STD", "1.0000")
    assert "weigh again" in bench.weigh("08:31", "F-2", "0.3721")


def test_only_a_supervisor_voids_a_failed_control_which_restores_the_weighings(world, bench):
    bench.weigh("08:00", "F-1", "0.3710")
    bench.weigh("08:01", "STD", "1.0090")
    address = reverse("weighing-void", args=[Weighing.objects.get(passed=False).pk])
    assert bench.client.post(address, {"reason": "Mistyped"}).status_code == 403
    assert set_aside() == ["F-1"]
    world.browser("supervisor").post(address, {"reason": "Mistyped"})
    assert set_aside() == []


@pytest.mark.parametrize(
    ("purpose", "name"),
    [("lab blank", "lab blank"), ("reference", "reference filter"), ("sample", "replicate")],
)
def test_other_controls_are_held_to_their_own_last_weighing(world, bench, purpose, name):
    add_media(world, "C-1", purpose=purpose)
    bench.weigh("08:00", "C-1", "0.4000")
    bench.weigh("14:00", "C-1", "0.4001")
    assert f"{name} passed, +500 µg" in bench.weigh("14:01", "C-1", "0.4006", "check")
    bench.weigh("14:02", "F-1", "0.3710")
    assert f"{name} failed, -600 µg" in bench.weigh("14:03", "C-1", "0.3995", "check")
    assert set_aside() == ["F-1"]


def test_a_failed_control_takes_its_weighings_out_of_the_results(world):
    test = world.test()
    add_standard(world)
    bench = Bench(world, "2026-03-25")
    bench.weigh("08:00", "B-0203", "69.8893")
    jobs.run_queued()
    assert "pm_mass" in standing_of(test).result()["runs"][2]["results"]
    bench.weigh("08:01", "STD", "1.0009")
    jobs.run_queued()
    assert "pm_mass" not in standing_of(test).result()["runs"][2]["results"]


def test_a_balance_out_of_calibration_on_the_day_is_flagged_and_fails_the_run(world):
    test, analyst = world.test(), world.browser("analyst")
    address = Balance.objects.get().get_absolute_url()
    submit(analyst, address, {"day": "2026-01-12", "due": "2026-03-25"})
    check = {"check_weight": "2.0000", "check_reading": "2.0000"}
    assert "out of calibration" not in Bench(world, "2026-03-25", **check).weigh(
        "23:00", "B-0203", "69.8893"
    )
    assert "out of calibration" in Bench(world, "2026-03-26", **check).weigh(
        "08:00", "B-0203", "69.8893"
    )
    jobs.run_queued()
    checks = standing_of(test).result()["runs"][2]["checks"]
    assert {"id": "analytical_balance", "status": "fail"}.items() <= next(
        each for each in checks if each["id"] == "analytical_balance"
    ).items()


@pytest.mark.parametrize(
    ("final", "residue", "status"), [("68.00158", "10.0", "pass"), ("68.0016", "10.1", "fail")]
)
def test_a_solvent_lot_is_judged_by_its_blank(world, final, residue, status):
    """200 mL at 0.79 g/mL is 158 g, of which 0.001 % is 1.58 mg."""
    analyst = world.browser("analyst")
    add_media(world, "B-1", kind="beaker")
    lot = submit(
        analyst, reverse("solvent-new", args=[world.lab.pk]), {"lot": "A7", "density": "0.79"}
    )
    submit(analyst, lot["Location"], {"beaker": "B-1"})
    for day, mass in (("2026-03-16", "68.0000"), ("2026-03-18", final)):
        bench = Bench(world, day)
        bench.weigh("08:00", "B-1", mass)
        bench.weigh("14:00", "B-1", mass)
    (blank,) = solvents.blanks_of(SolventLot.objects.get())
    assert (blank.residue, blank.status) == (residue, status)


def test_blanks_are_charted_and_give_a_detection_limit(world):
    """Blanks of 3.1, 0.6, −0.3 and 0.6 mg have mean 1 and s = √(6.42 / 3) = 1.463."""
    world.test(case("epa-5-us-units"))
    (chart,) = charts.blank_charts(world.lab)
    assert chart.levels == pytest.approx([1, 1 - 4.389, 1 + 4.389], abs=0.001)
    assert (
        "detection limit 4.39 mg"
        in world.browser("analyst").get(reverse("quality", args=[world.lab.pk])).text
    )


def test_controls_and_the_room_are_charted(world, bench):
    bench.weigh("08:00", "STD", "1.0001")
    Bench(world, "2026-03-17", room_temperature="68 degF").weigh("08:00", "STD", "1.0009")
    (standard,) = charts.control_charts(world.lab)
    assert [(point.value, point.outside) for point in standard.points] == [
        (100, False),
        (900, True),
    ]
    assert [point.value for chart in charts.room_charts(world.lab) for point in chart.points] == [
        20
    ]


def test_two_analysts_weighing_one_item_at_once_lose_nothing(live_world):
    add_media(live_world, "F-1")
    benches = [Bench(live_world, role=role, balance=role) for role in ("analyst", "supervisor")]
    at_once(*(lambda each=each: each.weigh("08:00", "F-1", "0.3710") for each in benches))
    assert {each.session for each in Weighing.objects.all()} == {each.session for each in benches}
    assert "6 h is needed" in medium("F-1").due.reason
    assert bench_rules.stage_due(medium("F-1")) == "tare"


def test_iso_filters_are_controlled_to_micrograms(world):
    iso = {"method": "iso-25597-dilution"}
    add_standard(world, "200.000 mg", **iso)
    add_media(world, "F-01 to F-10", **iso)
    bench = Bench(world)
    assert "standard passed, +3 µg" in bench.weigh("08:00", "STD", "200.003 mg")
    pages = [bench.weigh("08:01", f"F-{n:02}", "150.000 mg") for n in range(1, 11)]
    assert ["weigh one now" in page for page in pages[-2:]] == [False, True]
    assert "replicate passed" in bench.weigh("08:02", "F-01", "150.015 mg", "check")
    assert "replicate failed" in bench.weigh("08:03", "F-02", "150.016 mg", "check")
    assert "standard failed, -4 µg" in bench.weigh("08:04", "STD", "199.996 mg")
    assert len(set_aside()) == 10


def test_a_balances_certificate_is_kept_and_reaches_the_firms_register(world, bench):
    values = {
        "day": "2026-01-12",
        "due": "2099-01-01",
        "file": SimpleUploadedFile("c.html", b"<p>"),
    }
    submit(bench.client, Balance.objects.get().get_absolute_url(), values)
    address = reverse("balance-certificate", args=[Balance.objects.get().calibrations.get().pk])
    assert address in world.browser("manager").get(reverse("equipment")).text
    response = world.browser("manager").get(address)
    assert (b"".join(response), response["Content-Type"]) == (b"<p>", "application/octet-stream")


GOOD, BAD = "1.0000", "1.0009"


def void(world, **which):
    address = reverse("weighing-void", args=[Weighing.objects.filter(**which).first().pk])
    assert world.browser("supervisor").post(address, {"reason": "Mistyped"}).status_code == 302


def test_the_order_of_entry_does_not_decide_what_is_set_aside(bench):
    for time, item, mass in [
        ("08:00", "STD", GOOD),
        ("09:30", "F-2", "0.3720"),
        ("09:00", "STD", BAD),
    ]:
        bench.weigh(time, item, mass)
    assert "set aside" in bench.weigh("08:30", "F-1", "0.3710")
    assert set_aside() == ["F-1", "F-2"]


def test_voiding_a_control_leaves_the_doubt_that_the_others_give(world, bench):
    for time, item, mass in [
        ("08:00", "F-1", "0.3710"),
        ("08:01", "STD", GOOD),
        ("08:02", "F-2", "0.3720"),
        ("08:03", "STD", BAD),
        ("08:04", "STD", BAD),
    ]:
        bench.weigh(time, item, mass)
    void(world, passed=False)
    assert set_aside() == ["F-2"]
    void(world, passed=True)
    assert set_aside() == ["F-1", "F-2"]


def test_a_final_weighing_is_not_restored_to_before_a_later_tare(world, bench):
    for time, item, mass, stage in [
        ("08:00", "F-1", "0.3710", ""),
        ("08:01", "STD", GOOD, ""),
        ("08:02", "F-1", "0.3810", "final"),
        ("08:03", "STD", BAD, ""),
        ("08:04", "STD", GOOD, ""),
        ("08:05", "F-1", "0.3710", "tare"),
    ]:
        bench.weigh(time, item, mass, stage)
    void(world, passed=False)
    assert set_aside() == ["F-1"]


def test_a_filter_that_no_run_lists_yet_is_not_taken_for_a_replicate(bench):
    for time in ("08:00", "14:00"):
        bench.weigh(time, "F-1", "0.3710")
    assert "Choose Final or Control" in bench.weigh("15:00", "F-1", "0.3950")
    assert Weighing.objects.count() == 2


def test_another_balance_does_not_inherit_the_last_ones_calibration(world):
    Bench(world, balance_calibrated="2026-01-12 09:00")
    assert "balance_calibrated" in Bench(world).session.conditions
    assert "balance_calibrated" not in Bench(world, balance="AB-2").session.conditions


def test_a_calibration_entered_late_reaches_the_runs_weighed_under_it(world):
    test = world.test()
    submit(
        world.browser("analyst"),
        Balance.objects.get().get_absolute_url(),
        {"day": "2026-01-12", "due": "2026-03-01"},
    )
    jobs.run_queued()
    assert (
        standing_of(test).result()["runs"][0]["left_out"][0]["reason"]
        == "Failed: Analytical balance"
    )


def test_a_blank_has_the_density_of_the_lot_that_it_names(world):
    blank = world.test().programme.containers.get(label="AB-1")
    for density in ("1.00 g/mL", "0.79 g/mL"):
        lot = SolventLot.objects.create(lab=world.lab, lot=density, density=density)
        submit(world.browser("analyst"), blank.edit_url, {"solvent_lot": lot.pk})
        blank.refresh_from_db()
        assert blank.sample["density"] == density
