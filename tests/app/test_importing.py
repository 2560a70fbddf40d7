"""Weighing logs, from upload to the book."""

import threading
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from core import jobs
from core.history import history_of
from labweights import bench
from labweights.imports import running, writing
from labweights.imports.models import LogImport
from labweights.models import Due, Medium, Session, Weighing
from labweights.records import progress_of
from runs.calculating import standing_of
from tests.app.world import at_once, form_of, submit

FILES = Path(__file__).parent.parent / "files"
LOG = (FILES / "weighings.csv").read_text()
HEADER = "Item,Stage,Weighed at,Mass (g),Balance\n"
NEW_ITEMS = {"kind:F": "filter", "kind:B": "beaker", "kind:T": "filter", "method": "epa-5"}


class Upload:
    def __init__(self, world, content, name="log.csv", **answers):
        self.browser = world.browser("analyst")
        file = SimpleUploadedFile(name, content.encode())
        self.url = self.browser.post(reverse("import-new", args=[world.lab.pk]), {"file": file}).url
        self.pk = LogImport.objects.first().pk
        self.answer(NEW_ITEMS | answers)

    def answer(self, answers):
        submit(self.browser, self.url, {f"answer-{key}": text for key, text in answers.items()})

    def start(self, **more):
        submit(self.browser, self.url, {"action": "import"} | more)

    def run(self, **more):
        self.start(**more)
        jobs.run_queued()
        return self.page

    @property
    def page(self):
        return self.browser.get(self.url).text


def row_after_the_last(medium, mass):
    last = medium.weighings.last()
    return f"{HEADER}{medium.code},final,{(last.at + timedelta(hours=7)).isoformat()},{mass},\n"


def test_the_sample_log_gives_its_stated_gains(world):
    assert "imported 9 weighings in 5 sessions, with 2 new items" in Upload(world, LOG).run()
    filter_, beaker = (Medium.objects.get(code=code) for code in ("F-0412", "B-0077"))
    assert (filter_.kind, progress_of(filter_).gain_si) == ("filter", Fraction("22.1e-6"))
    assert (beaker.kind, progress_of(beaker).gain_si) == ("beaker", Fraction("7.1e-6"))
    assert all(s.settling.constant for m in (filter_, beaker) for s in progress_of(m).stages)
    first = filter_.weighings.first()
    assert first.at == datetime.fromisoformat("2026-03-16 08:05-05:00")
    room = {"balance": "AB-1", "room_temperature": "20.5 degC", "humidity": "41 %"}
    assert (first.session.conditions, first.session.balance.code) == (room, "AB-1")
    change = history_of(filter_).get(description="Final weighing of F-0412, 0.3934 g")
    assert change.user == world.users["analyst"]
    for difference in (["source", "", "log.csv, row 6"], ["note", "", "grey deposit"]):
        assert difference in change.differences


def test_importing_twice_adds_nothing_and_revives_nothing(world):
    Upload(world, LOG).run()
    bench.void(Weighing.objects.last(), "Draught")
    again = Upload(world, LOG.lower().replace("0.3712", "371.2 mg"))
    assert "Nothing to add" in again.page
    again.run()
    assert (Weighing.objects.count(), Session.objects.count(), Medium.objects.count()) == (9, 5, 2)
    longer = Upload(world, LOG + "F-0412,final,2026-03-25 09:00,0.3930,AB-1,20.2,40,\n" * 2).run()
    assert "imported 1 weighing in" in longer
    assert LogImport.objects.first().outcome["fates"] == [
        ["Already in the book", 9, "rows 2–10"],
        ["With new weighings", 1, "row 11"],
        ["Repeat of an earlier row", 1, "row 12"],
        ["Header", 1, "row 1"],
    ]


def test_a_log_without_dates_asks_for_them_and_is_known_again_whatever_the_answer(world):
    report = (FILES / "mtl.csv").read_text()
    upload = Upload(world, report, **{"date:tare": "2026-03-16"})
    assert {"answer-date:tare", "answer-date:final"} <= set(form_of(upload.browser.get(upload.url)))
    upload.answer({"date:tare": "2026-03-16 09:00", "date:final": "2026-03-24 09:00"})
    upload.run()
    assert [each.mass for each in Medium.objects.get(code="T7003").weighings.all()] == [
        "142.0457 mg"
    ]
    assert set(Due.objects.values_list("medium__code", flat=True)) == {"T7001", "T7002", "T7003"}
    later = {"date:tare": "2026-03-17 10:00", "date:final": "2026-03-25 10:00"}
    assert "Nothing to add" in Upload(world, report, **later).page


def test_columns_can_be_mapped_and_text_stays_text(world):
    content = "Nr,Heft (g),Date,<i>Odd</i>\nF-1,0.3712,2026-03-16,<i>x</i>"
    upload = Upload(world, content, name="<i>.csv")
    assert "no column is known" in upload.page
    upload.answer({"column:1": "item", "column:2": "tare", "column:4": "note"})
    upload.answer({"time:tare": "9:30"})
    assert "<i>" not in upload.page + upload.run()
    assert Weighing.objects.get().at == datetime.fromisoformat("2026-03-16 09:30-05:00")


def test_changed_answers_are_previewed_before_they_are_imported(world):
    Upload(world, LOG).run(**{"answer-column:5": "ignore"})
    assert not Weighing.objects.exists()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("F-9,final,2026-03-24 08:00,0.3934", "Row 11: Filter F-9 has no tare yet."),
        ("F-0412,tare,2026-03-25 08:00,0.3711", "must come before its finals"),
        ("F-9,tare,2199-01-01 08:00,0.3711", "in the future"),
        ("F-9,tare,2026-03-08 02:30,0.3711", "the clocks went forward"),
        ("F 9,tare,2026-03-16 08:00,0.3711", "cannot be an ID"),
        ("F-9,tare,2026-03-16 08:00,heavy", "is not a number"),
    ],
)
def test_one_bad_row_stops_the_whole_file(world, row, cause):
    upload = Upload(world, LOG + row)
    assert cause in upload.page
    assert "The last attempt imported nothing" in upload.run(doubts="9")
    assert not Medium.objects.exists()


def test_a_corrected_mass_does_not_sit_beside_the_old_one(world):
    Upload(world, LOG).run()
    assert (
        "at that time as 0.3931 g, not 0.3932 g" in Upload(world, LOG.replace("3931", "3932")).page
    )


def test_unusual_weighings_need_confirming(world):
    upload = Upload(world, HEADER + "F-1,tare,2026-03-16 08:05,371.2000,")
    assert "371.2000 g is unusual" in upload.run()
    assert not Weighing.objects.exists()
    upload.run(doubts="1")
    assert Weighing.objects.count() == 1


def test_a_gain_beyond_the_usual_is_doubted(world):
    """From 0.3710 g: exactly +2 g and −10 mg, and then a tenth of a milligram beyond each."""
    rows = "".join(
        f"F-{n},tare,2026-03-16 08:05,0.3710,\nF-{n},final,2026-03-24 08:05,{final},\n"
        for n, final in enumerate(("2.3710", "0.3610", "2.3711", "0.3609"))
    )
    page = Upload(world, HEADER + rows).page
    assert [row for row in range(2, 10) if f"Row {row}: A gain outside" in page] == [7, 9]


def test_a_failure_while_writing_leaves_nothing(world, monkeypatch):
    def write_and_fail(*arguments):
        writing.write(*arguments)
        raise OSError("The disk is full")

    monkeypatch.setattr(running, "write", write_and_fail)
    assert "imported nothing" in Upload(world, LOG).run()
    assert not any(model.objects.exists() for model in (Medium, Session, Weighing))


def test_runs_are_recalculated_but_a_signed_programme_is_left_alone(world):
    test = world.test()
    medium = Medium.objects.filter(kind="filter", container__isnull=False).first()
    before = standing_of(test).calculation
    Upload(world, row_after_the_last(medium, "0.4567")).run(doubts="9")
    after = test.calculations.order_by("id").last()
    assert "0.4567 g" not in str(before.test_file)
    assert "0.4567 g" in str(after.test_file)

    upload = Upload(world, row_after_the_last(medium, "0.4568"))
    upload.start(doubts="9")
    type(test.programme).objects.update(frozen=True)
    jobs.run_queued()
    assert "part of a signed report" in upload.page
    assert medium.weighings.last().mass == "0.4567 g"


def test_a_failed_standard_bears_on_imported_weighings(world):
    standard = Medium.objects.create(
        lab=world.lab,
        code="S-1",
        kind="weight",
        purpose="standard",
        method_id="epa-5",
        verified_mass="0.5000 g",
    )
    at = datetime.fromisoformat("2026-03-16 12:00-05:00")
    session = Session.objects.create(
        lab=world.lab, analyst=world.users["analyst"], day=at.date(), conditions={"balance": "AB-1"}
    )
    bench.record(Weighing(session=session, medium=standard, stage="check", mass="0.5100 g", at=at))
    after = Upload(world, HEADER + "F-1,tare,2026-03-16 13:00,0.3712,ab-1")
    assert "working standard at this balance before it had failed" in after.page
    Upload(world, HEADER + "F-1,tare,2026-03-16 11:00,0.3712,ab-1").run(doubts="1")
    assert not Weighing.objects.get(medium__code="F-1").counts


def test_a_drifting_room_makes_few_sessions_and_hides_no_excursion(world):
    rows = (f"F-{n},2026-03-16 08:{n:02},0.3712,{48.1 + n / 10:.1f}\n" for n in range(21))
    Upload(world, "Item,Date,Tare (g),RH\n" + "".join(rows)).run()
    found = {each.conditions["humidity"]: each.weighings.count() for each in Session.objects.all()}
    assert found == {"50.0 %": 20, "50.1 %": 1}


def test_two_imports_of_one_log_at_once_add_it_once(live_world):
    uploads = [Upload(live_world, LOG), Upload(live_world, LOG)]
    outcomes = at_once(*(lambda pk=each.pk: running.run_import(pk) for each in uploads))
    assert outcomes == [None, None]
    assert sorted(each.outcome["weighings"] for each in LogImport.objects.all()) == [0, 9]
    assert Weighing.objects.count() == 9


def test_progress_is_seen_while_the_transaction_is_open(live_world, monkeypatch):
    upload, seen = Upload(live_world, LOG), []

    def look():
        address = reverse("import-progress", args=[upload.pk])
        seen.extend([upload.browser.get(address).text, Weighing.objects.count()])
        connection.close()

    def write_and_look(*arguments):
        writing.write(*arguments)
        onlooker = threading.Thread(target=look)
        onlooker.start()
        onlooker.join()

    monkeypatch.setattr(running, "write", write_and_look)
    upload.run()
    assert "Adding weighings: 0 of 9" in seen[0]
    assert seen[1] == 0
