"""From a lab's name to a signed report, with nobody from the lab in Fluebook."""

import io

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import Organisation
from core import jobs
from labweights.models import Container
from labweights.releasing import unreleased
from projects.models import Programme
from reports import signing
from reports.writeups.models import WriteUp
from runs.calculating import standing_of
from runs.sample_progress import next_step
from tests.app.world import form_of, submit
from tests.methods.support import case, changed, decided, trial

NO_SAMPLES = {"runs.*.containers": {}}
OF_THE_FIELD = ("nozzle_calibration", "meter_calibration", "thermocouple", "field_balance")
BARE = NO_SAMPLES | {"dispositions": [decided(each, "attest") for each in OF_THE_FIELD]}


def lab_report():
    writer, written = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(200, 200)
    writer.write(written)
    return SimpleUploadedFile("lab.pdf", written.getvalue())


class Job:
    """Three runs that are valid but for their samples."""

    def __init__(self, world, test_file=None):
        self.world, self.programme = world, world.programme()
        self.programme.lab = Organisation.objects.create(kind="lab", firm=world.firm, name="Away")
        self.programme.save()
        self.test = world.imported(test_file or changed(trial("outside-lab"), BARE), self.programme)
        self.runs = [f"r{run.pk}" for run in self.test.runs.all()]
        self.blank = f"t{self.test.pk}.acetone_blank"
        self.address = reverse("lab-results", args=[self.programme.pk])

    def masses(self):
        typed = {f"{self.blank}.net": "0.4", f"{self.blank}.volume": "200"}
        for run, mass in zip(self.runs, ("19.2", "<0.1", "21.0"), strict=True):
            typed |= {f"{run}.filter.net": mass, f"{run}.rinse.net": "9.0"}
            typed[f"{run}.rinse.volume"] = "140"
        return typed

    def send(self, typed, role="manager", attest=True):
        papers = {"attest": "on", "report": lab_report()} if attest else {}
        page = submit(self.world.browser(role), self.address, papers | typed, follow=True)
        jobs.run_queued()
        return page

    def box(self, run, key, column):
        use = self.test.runs.get(label=run).uses.get(key=key)
        return f"c{use.container_id}.{column}"

    def each_run(self, what):
        runs = standing_of(self.test).result()["runs"]
        if what == "status":
            return [run["status"] for run in runs]
        return [run["results"][what]["value"] for run in runs]

    @property
    def next(self):
        step = next_step(Programme.objects.get(pk=self.programme.pk))
        return step and step[0]


@pytest.fixture
def job(world):
    return Job(world)


def test_a_lab_is_named_on_the_programmes_form_and_only_once(world):
    address, manager = reverse("programme-new", args=[world.facility.pk]), world.browser("manager")
    for code, name in (("A", " Away  Labs"), ("B", "away labs")):
        submit(manager, address, {"code": code, "title": f"Job {code}", "new_lab": name})
    assert [each.lab.name for each in Programme.objects.all()] == ["Away Labs"] * 2
    assert world.firm.partners.filter(kind="lab").count() == 2
    assert "Name the laboratory" in submit(manager, address, {"code": "C", "title": "T"}).text


def test_two_forms_lead_to_a_signed_report(world, job, quick_pdfs):
    assert job.next == "Add the containers"
    typed = {f"{run}.rinse.volume": "140" for run in job.runs}
    typed |= {f"{job.blank}.volume": "200", f"{job.runs[0]}.filter.medium": "Q-77"}
    address = reverse("samples-add", args=[job.programme.pk])
    custody = submit(world.browser("technician"), address, typed, follow=True).text
    assert all(each in custody for each in ("Chain of custody", "J1-07", "Q-77", "140 mL"))
    assert job.next == "Enter the lab's results"

    masses = {job.box(run, "rinse", "net"): "9.0" for run in "123"}
    masses |= {job.box(run, "filter", "net"): "19.2" for run in "13"}
    masses |= {job.box("2", "filter", "net"): "<0.1", job.box("1", "acetone_blank", "net"): "0.4"}
    assert "attested for 3 runs" in job.send(masses).text
    # The blank takes 0.4 × 140 / 200 = 0.28 mg from each.
    assert job.each_run("pm_mass") == pytest.approx([27.92, 8.82, 27.92])
    assert (job.each_run("status"), job.next) == (["valid"] * 3, None)
    assert WriteUp.of(job.programme).outside_lab == "Away"
    assert job.programme.appendices.get().subject == "lab-sheets"

    draft = world.draft(job.programme, reasons=False)
    report = signing.sign(job.programme, world.users["signatory"], draft)
    jobs.run_queued()
    report.refresh_from_db()
    assert report.state == "signed"
    assert job.send({job.box("1", "filter", "net"): "1.0"}).status_code == 409


def test_an_attestation_lapses_with_a_mass_and_is_replaced(job):
    job.send(job.masses())
    assert (Container.objects.count(), job.each_run("status")) == (7, ["valid"] * 3)
    job.send({job.box("3", "filter", "net"): "12.0"}, "technician", attest=False)
    assert job.each_run("status") == ["valid", "valid", "incomplete"]
    assert job.next == "Attest the lab's results"
    assert len(unreleased(job.programme.containers.all())) == 1

    job.send({}, "signatory")
    states = {each["state"] for each in standing_of(job.test).result()["dispositions"]}
    assert (job.each_run("status"), states, job.next) == (["valid"] * 3, {"in force"}, None)
    assert job.programme.appendices.count() == 1
    job.send({job.box("1", "rinse", "volume"): "150"}, attest=False)
    assert job.next == "Attest the lab's results"


def test_it_covers_no_failure_no_field_work_and_no_absent_figure(world):
    job = Job(world, changed(trial("outside-lab"), NO_SAMPLES | {"dispositions": []}))
    typed = job.masses() | {f"{job.runs[0]}.rinse.transport": "leaked"}
    page = job.send(typed | {f"{job.runs[2]}.filter.net": "", f"{job.blank}.net": ""}).text
    assert job.each_run("status") == ["invalid", "incomplete", "incomplete"]
    assert "“Leakage in transport” failed" in page
    assert "For run 3: A mass or another figure" in page
    assert "“Acetone blank” is not attested" in page
    checks = [each for run in standing_of(job.test).result()["runs"] for each in run["checks"]]
    assert {each["cause"] for each in checks if each["decision"]} == {"weighing"}


def test_a_whole_catch_must_say_whether_its_blank_is_subtracted(job):
    typed = {f"{run}.whole.net": "20.0" for run in job.runs}
    assert "Say whether the lab has subtracted" in job.send(typed).text
    typed |= {f"{run}.whole.basis": "corrected_catch" for run in job.runs}
    assert "not both" in job.send(typed | {f"{job.runs[0]}.filter.net": "5"}).text
    job.send(typed)
    assert (job.each_run("pm_mass"), job.each_run("status")) == ([20.0] * 3, ["valid"] * 3)
    assert job.next is None
    manager, calculation = job.world.browser("manager"), job.test.calculations.last()
    for name, record in [
        ("test-workbook", job.test),
        ("uncertainty", calculation),
        ("run", job.test.runs.first()),
    ]:
        assert manager.get(reverse(name, args=[record.pk])).status_code == 200
    custody = manager.get(reverse("samples-custody", args=[job.programme.pk]))
    assert "Whole catch" not in custody.text

    first = job.runs[0]
    before = {f"{first}.whole.basis": "catch"} | {f"{job.blank}.net": "0.4"}
    before[f"{job.blank}.volume"] = "200"
    assert "worked from this volume" in job.send(before).text
    job.send(before | {f"{first}.rinse.volume": "140"})
    assert job.each_run("pm_mass") == pytest.approx([19.72, 20.0, 20.0])

    job.send(
        {
            f"{first}.whole.net": "",
            f"{first}.filter.net": "5.0",
            job.box("1", "rinse", "net"): "1.0",
        }
    )
    assert job.each_run("pm_mass") == pytest.approx([5.72, 20.0, 20.0])
    assert job.each_run("status") == ["valid"] * 3


def test_size_fractions_are_offered_no_whole_catch(world):
    job = Job(world, changed(case("epa-201a-with-202"), NO_SAMPLES))
    page = world.browser("manager").get(job.address)
    assert "cannot take a whole catch" in page.text
    assert not [name for name in form_of(page) if ".whole." in name]


def test_bad_input_saves_nothing_and_keeps_the_typing(job):
    first, second = job.runs[:2]
    for typed, cause in [
        ({f"{first}.filter.net": "ND"}, "is not a number"),
        ({f"{first}.filter.label": "X", f"{second}.rinse.label": "X"}, "has this label"),
        ({f"{first}.filter.medium": "q1", f"{second}.filter.medium": "Q1"}, "also given for"),
        ({"report": ""}, "Attach the report"),
        ({"report": SimpleUploadedFile("lab.pdf", b"%PDF-1.4 cut")}, "Choose it again"),
        ({"outside_received": "2026-03-20", "outside_analysed": "2026-03-19"}, "before the"),
        ({"seen": "another state"}, "Someone changed these"),
    ]:
        page = job.send(job.masses() | typed)
        assert cause in page.text
        assert form_of(page)[f"{job.runs[2]}.filter.net"] == "21.0"
    assert not Container.objects.exists()


def test_grams_typed_as_milligrams_hold_the_attestation_back(job):
    page = job.send(job.masses() | {f"{job.runs[0]}.filter.net": "0.0192"}).text
    assert "Nothing is attested yet" in page
    assert "Were grams typed" in page
    assert job.test.dispositions.count() == len(OF_THE_FIELD)


def test_each_role_does_only_its_own_part(job):
    assert "needs the role of" in job.send(job.masses(), "signatory").text
    job.send(job.masses(), "technician")
    assert (Container.objects.count(), job.test.dispositions.count()) == (7, len(OF_THE_FIELD))
    assert not job.programme.appendices.exists()


def test_a_lab_with_people_here_keeps_its_book_and_its_release(world):
    weighed = world.test()
    page = world.browser("manager").get(reverse("lab-results", args=[weighed.programme_id]))
    (unweighed,) = Container.objects.exclude(medium__weighings__stage="final")
    assert {name for name in form_of(page) if ".net" in name} == {
        "unit.net",
        f"c{unweighed.pk}.net",
    }

    job = Job(world)
    job.programme.lab = world.lab
    job.programme.save()
    job.send(job.masses())
    assert job.each_run("status") == ["valid"] * 3
    assert job.next == "Release the results"


def test_pasted_text_fills_the_grid_and_saves_nothing(world, job):
    manager = world.browser("manager")
    typed = form_of(manager.get(job.address)) | {f"{job.runs[2]}.rinse.net": "7.7"}
    typed["pasted"] = "Run 1 Filter 19.2 mg\nRun 2 Acetone rinse 140 mL <0.5\nRun 3 filter <b>ND 1"
    page = manager.post(reverse("lab-results-paste", args=[job.programme.pk]), typed)
    cells = {c.name: c.text for row in page.context["grid"].rows for c in row.cells.values()}
    first, second, third = job.runs
    names = (f"{first}.filter.net", f"{second}.rinse.net", f"{third}.rinse.net")
    assert [cells[each] for each in names] == ["19.2 mg", "<0.5", "7.7"]
    assert "&lt;b&gt;ND 1” It seems to be a non-detect" in page.text
    assert not Container.objects.exists()
