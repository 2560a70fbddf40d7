"""A job's containers in a few steps, a test's blank, and warnings of the balance."""

from datetime import timedelta

import pytest
from django.urls import reverse

from core import jobs
from labweights import forewarnings
from labweights.models import Balance, Container, Medium, Session, Weighing, today_at
from methods.published.registry import METHODS
from runs.calculating import standing_of
from runs.models import Run, Use
from runs.sample_progress import next_step
from runs.testfile import build_test_file, runs_of
from tests.app.world import browser_of, form_of, member, submit
from tests.methods.support import case, changed, trial

BARE = {"runs.*.containers": {}, "dispositions": []}
CHECKED = {"balance": "B1", "check_weight": "2.0000 g", "check_reading": "2.0001 g"}


def session_on(world, day, **conditions):
    session = Session(lab=world.lab, analyst=world.users["analyst"], day=day)
    session.adopt(CHECKED | conditions)
    session.save()
    return session


def weigh_twice(world, media, stage, day, mass):
    session = session_on(world, day, balance_calibrated="2026-01-12T00:00:00-06:00")
    for medium in media:
        for clock in ("08:00", "15:00"):
            at = f"{day}T{clock}:00-05:00"
            weighing = Weighing(session=session, medium=medium, stage=stage, mass=mass)
            weighing.at = Weighing._meta.get_field("at").to_python(at)
            weighing.save()


def tared(world, kind, *codes, method_id="epa-5"):
    media = [
        Medium.objects.create(lab=world.lab, code=code, kind=kind, method_id=method_id)
        for code in codes
    ]
    weigh_twice(world, media, "tare", today_at(world.lab).replace(2026, 3, 2), "0.3700 g")
    return media


def test_a_job_of_201a_and_202_takes_five_forms_from_recovery_to_release(world):
    one_run = changed(case("epa-201a-with-202"), BARE)
    runs = [one_run["runs"][0] | {"id": label} for label in "12"]
    programme = world.imported(one_run | {"runs": runs}).programme
    (theirs,) = tared(world, "filter", "ISSUED")
    theirs.hand_overs.create(
        step="issued",
        programme=world.programme(),
        at="2026-03-03T00:00Z",
        by=world.users["analyst"],
    )
    Medium.objects.create(lab=world.lab, code="UNTARED", kind="filter", method_id="epa-5")
    tared(world, "filter", "F1", "F2")
    tared(world, "beaker", *(f"B{number}" for number in range(13)))
    user = world.users["supervisor"]
    world.firm.memberships.create(user=user, role="technician")
    browser, address = browser_of(user), next_step(programme)[1]

    receipt = {"seal": "intact", "level": "marked", "leak": "no"}
    for expected, typed in [
        ("Add the containers", {}),
        ("Receive the samples", receipt),
        ("Assign the beakers", {}),
        ("Put the samples to dry", {}),
    ]:
        assert next_step(programme, user) == (expected, address)
        if typed:
            assert next_step(programme, world.users["manager"])[0] == "Ship the samples"
        address = submit(browser, address, typed)["Location"]

    # Each run has a filter, three rinses and two condensables, and the test has three blanks.
    assert (Container.objects.count(), Use.objects.count()) == (15, 18)
    filters = Container.objects.filter(role_key="filter")
    assert [each.medium.code for each in filters] == ["F1", "F2"]
    assert next_step(programme)[0] == "Weigh the samples"
    assert next_step(programme, world.users["manager"])[0].startswith("Wait for the lab to weigh")
    used = Medium.objects.exclude(container=None)
    assert all("desiccated_from" in each.drying["final_drying"] for each in used)
    weigh_twice(world, used, "final", today_at(world.lab).replace(2026, 6, 2), "0.3710 g")
    assert next_step(programme) == ("Release the results", address)
    world.release(programme)
    assert next_step(programme) is None


def test_a_beaker_is_assigned_once_and_only_from_the_book(world):
    test = world.imported(changed(trial("outside-lab"), BARE))
    submit(world.browser("technician"), reverse("samples-add", args=[test.programme_id]), {})
    tared(world, "beaker", "B1")
    first, second = (
        f"c{each.pk}.medium" for each in Container.objects.filter(role_key="rinse")[:2]
    )
    analyst, address = world.browser("analyst"), reverse("job-media", args=[test.programme_id])
    assert form_of(analyst.get(address))[first] == "B1"
    assert "also given for" in submit(analyst, address, {second: "b1"}).text
    assert "no filter or beaker with the ID" in submit(analyst, address, {second: "B9"}).text
    assert not Container.objects.exclude(medium=None).exists()


def blanks_by_run(test):
    runs = build_test_file(test, runs_of(test))["runs"]
    return [run["containers"].get("acetone_blank", {}).get("id") for run in runs]


def test_a_blank_serves_every_run_that_has_none_of_its_own(world):
    test, technician = (
        world.imported(changed(trial("outside-lab"), BARE)),
        world.browser("technician"),
    )
    first, second, third = test.runs.all()

    def add(run, label):
        submit(technician, reverse("use-new", args=[run.pk, "acetone_blank"]), {"label": label})

    def remove(run):
        technician.post(reverse("use-remove", args=[run.uses.get().pk]))

    add(first, "ALL")
    add(second, "OWN")
    Run.objects.create(test=test, label="4")
    assert blanks_by_run(test) == ["ALL", "OWN", "ALL", "ALL"]
    share = reverse("use-share", args=[third.pk, "acetone_blank"])
    assert technician.post(share, {"container": first.uses.get().container_id}).status_code == 302
    remove(second)
    assert blanks_by_run(test) == ["ALL"] * 4
    remove(third)
    assert (blanks_by_run(test), Container.objects.count()) == ([None] * 4, 0)


def test_a_stored_blank_of_one_run_spreads_only_when_asked(world):
    test_file = changed(trial("outside-lab"), {"dispositions": []})
    for run in test_file["runs"][1:]:
        del run["containers"]["acetone_blank"]
    test = world.imported(test_file)
    technician, address = (
        world.browser("technician"),
        reverse("samples-add", args=[test.programme_id]),
    )
    before = build_test_file(test, runs_of(test))
    assert "Use it for runs 2, 3 too" in technician.get(address).text
    submit(technician, address, {})
    assert build_test_file(test, runs_of(test)) == before

    blank = Container.objects.get(role_key="acetone_blank")
    submit(technician, address, {f"c{blank.pk}.spread": "on"})
    jobs.run_queued()
    runs = standing_of(test).result()["runs"]
    corrections = [run["results"]["blank_correction"]["value"] for run in runs]
    assert corrections == pytest.approx([0.4 * 140 / 200] * 3)


def calibrated(world, days_ago):
    """The certificate is good for two years, whatever a method makes of that."""
    day = today_at(world.lab) - timedelta(days=days_ago)
    balance = Balance.objects.create(lab=world.lab, code="B1")
    balance.calibrations.create(day=day, due=day + timedelta(days=730))
    return balance


def test_an_old_calibration_is_named_wherever_weighing_begins(world):
    balance, analyst = calibrated(world, 200), world.browser("analyst")
    programme = world.imported(changed(trial("outside-lab"), BARE)).programme
    start = reverse("session-new", args=[world.lab.pk])
    pages = [
        analyst.get(reverse("lab")),
        analyst.get(start),
        submit(analyst, start, {}, follow=True),
    ]
    for page in pages:
        assert "over six months before" in page.text
        assert "EPA Method 5 voids every run" in page.text
    assert "check weight and its reading are not both recorded" in pages[-1].text
    (old, mend), (no_filters, _) = forewarnings.of_programme(programme)
    assert ("over six months" in old, mend) == (True, balance.get_absolute_url())
    assert "no tared filter" in no_filters
    outsider = member(world.firm, "manager", "another@first.example")
    addresses = {each for _, each in forewarnings.of_programme(programme, outsider)}
    assert addresses == {reverse("samples", args=[programme.pk])}


@pytest.mark.parametrize(
    ("days_ago", "method_id", "said"),
    [
        (100, "epa-5", ""),
        (170, "epa-5", "runs out within 21 days"),
        (182, "epa-5", "runs out within 21 days"),
        (185, "epa-5", "voids every run"),
        (185, "epa-5g", "over six months"),
        (200, "iso-25597-dilution", ""),
        (370, "iso-25597-cyclones", "over a year"),
        (370, "dilution-protocol", ""),
        (740, "dilution-protocol", "out of calibration"),
    ],
)
def test_each_method_has_its_own_term(world, days_ago, method_id, said):
    calibrated(world, days_ago)
    found = forewarnings.before_weighing(world.lab, [METHODS[method_id]])
    assert [said in sentence for sentence, _ in found] == [True] * bool(said)
    assert any("voids" in sentence for sentence, _ in found) == ("voids" in said)


def test_the_bench_queries_a_check_weight_of_the_wrong_size_and_an_undated_balance(world):
    tared(world, "filter", "F1")
    today, dated = today_at(world.lab), {"balance_calibrated": f"{today_at(world.lab)}T00:00:00Z"}

    def said(weight, **more):
        session = session_on(world, today, check_weight=weight, check_reading=weight, **more)
        return " ".join(sentence for sentence, _ in forewarnings.of_session(session))

    assert said("0.5000 g", **dated) == said("2.0000 g", **dated) == ""
    assert "neither 1 to 5 g nor" in said("100.0000 g", **dated)
    assert "no calibration on record" in said("2.0000 g")
