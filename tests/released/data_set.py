"""A little of everything that an installation stores, and what its pages then gave."""

import hashlib
import html
import re
from collections import Counter

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import Resolver404, resolve, reverse
from django.utils import timezone

from accounts import two_factor
from accounts.models import Invitation, Membership
from api.models import Token
from config.demo.equipment import add_equipment
from config.demo.families import stock_the_lab
from config.demo.writeup import brand_the_firm, write_up
from core import jobs
from core.history import acting_as
from core.models import Job
from labweights import bench
from labweights.models import HandOver, LabPolicy, Weighing
from projects.models import StackTest
from reports import delivery, keys, revisions, signing
from reports.models import ReportPolicy
from runs import removing
from runs.tolerances.models import Tolerances
from tests.app import test_attachments, test_importing, test_outside_lab, test_planning
from tests.app.equipment import certified_meter
from tests.app.world import PASSWORD, World, submit
from tests.app.writeups import appended
from tests.certificates import DAY, identity
from tests.methods.support import trial

_TWO_FACTOR_SECRET = "THROWAWAY" * 3 + "TESTS"
_PAGES_A_ROUTE = 2
_VISITORS = {"admin": ("technician", "signatory"), "supervisor": ("analyst",), "viewer": ()}


def build():
    """Returns a signed report, and what a later version must find."""
    settings.ALLOWED_HOSTS.append("testserver")
    world = World("invented")
    with acting_as(world.users["manager"]):
        _equip(world)
        report = _issued_with_attachments(world)
        _amended_and_withdrawn(world)
        _decided(world)
        _sent_out(world)
        _repeated_and_removed(world, report.programme)
        drafted = _in_progress(world)
        jobs.run_queued()
        expected = {"password": PASSWORD, **_pages(world), **_results(world)}
        unfinished = _left_while_signing(world)
    two_factor.turn_on(world.users["supervisor"], _TWO_FACTOR_SECRET, step=0)
    return report, expected | {
        "two_factor": {world.users["supervisor"].email: _TWO_FACTOR_SECRET},
        "throwaway_token": Token.issue(world.users["viewer"], "Throwaway"),
        "report_by_api": f"/api/v1/reports/{report.pk}/",
        "report": reverse("report-download", args=[report.pk]),
        "unfinished": reverse("report-download", args=[unfinished.pk]),
        "signer": report.key.fingerprint,
        "open_run": drafted.runs.first().pk,
    }


def _equip(world):
    for role, others in _VISITORS.items():
        held = world.users[role].memberships.get()
        for other in others:
            Membership.objects.create(user=held.user, organisation=held.organisation, role=other)
    century = identity("Throwaway test key", life=(-7300 * DAY, 36_500 * DAY))
    keys.from_pkcs12(world.firm, century.pkcs12, "").save()
    brand_the_firm(world.firm)
    add_equipment(world.firm)
    certified_meter(world.firm)
    world.firm.kits.create(name="Train 1", codes=["MB-1", "P-1", "TC-1"])
    own = {"meter": {"tolerance": "0.8 %", "basis": "Invented certificate"}}
    Tolerances.objects.create(firm=world.firm, own=own)
    ReportPolicy.objects.create(firm=world.firm, days_allowed=45)
    LabPolicy.objects.create(lab=world.lab, own_release=True)
    for _ in range(2):  # the first is deleted, so its id lives on in the history alone
        Invitation.issue(world.firm, "invited@invented.example", ["technician"])


def _issued_with_attachments(world):
    test = world.test("epa-201a-with-202")
    world.decide(test, "d50_pm25", "reject")
    run, attach = test.runs.first(), test_attachments.attach
    attach(world, run, "note", text="Soot blown at 12 °C, ±1 µg “ok”", audience="report")
    attach(world, run, "process-data", table="Time\tLoad, MW\n08:00\t41,5", audience="report")
    attach(world, run, "photograph", test_attachments.image(), title="Port A", audience="report")
    appended(test.programme)
    report = world.sign(test.programme)
    delivery.download(report, world.users["viewer"])
    world.browser("manager").post(reverse("uncertainty", args=[test.calculations.last().pk]))
    return report


def _amended_and_withdrawn(world):
    programme = world.test("epa-4-reference").programme
    delivery.withdraw(world.sign(programme), world.users["signatory"], "An invented mistake.")
    revisions.amend(programme, "To mend an invented mistake.")
    world.draft(programme)


def _decided(world):
    test = world.imported(trial("run-left-out"))
    world.decide(test, "isokinetic", "accept")
    world.sign(test.programme)
    test.source.site = {"stack": {"diameter": "48 in"}}
    test.source.save()
    world.facility.address = "1 Invented Road"
    world.facility.save()
    revisions.amend(test.programme, "To hold a rebuilt stack and a new address back.")


def _repeated_and_removed(world, signed):
    manager, source = world.browser("manager"), signed.tests.get().source
    submit(manager, source.edit_url + "?from-test", {"interval_months": "12"})
    named = {"code": "AGAIN", "title": "A repeated test"}
    submit(manager, reverse("programme-repeat", args=[signed.pk]), named)
    test = StackTest.objects.get(programme__code="AGAIN")
    test.runs.create(label="1", sheet={"notes": "Invented."}).archive("An invented mistake.")


def _sent_out(world):
    job = test_outside_lab.Job(world)
    job.send(job.masses())
    removing.remove(job.test.runs.last(), "An invented run of another job.")
    world.firm.country = "US"
    world.firm.save()


def _in_progress(world):
    test = world.test("coal-boiler")
    sheet = (test_importing.FILES / "field-sheet.csv").read_bytes()
    address = reverse("points-import", args=[test.runs.last().pk])
    world.browser("technician").post(address, {"file": SimpleUploadedFile("sheet.csv", sheet)})
    test_importing.Upload(world, test_importing.LOG).run()
    bench.void(Weighing.objects.filter(medium__code="F-0412").last(), "An invented draught.")
    write_up(test.programme, invented=True)
    test.programme.alerts.create(text="An invented alert.")
    container = test.programme.containers.first()
    HandOver.objects.create(
        container=container,
        programme=test.programme,
        step=HandOver.Step.SHIPPED,
        at=timezone.now(),
        by=world.users["technician"],
    )
    stock_the_lab(world.lab, world.users["analyst"])
    test_planning.new_test(world, inputs={})
    return test


def _left_while_signing(world):
    programme = world.test("epa-4-reference").programme
    report = signing.sign(programme, world.users["signatory"], world.draft(programme))
    job = jobs.latest(signing.SIGN, report.pk)
    dead = {"state": Job.State.RUNNING, "attempts": 1, "touched": "2001-01-01T00:00Z"}
    Job.objects.filter(pk=job.pk).update(**dead)
    return report


def _pages(world):
    """Each visitor's pages, found by following links, and the stored files among them."""
    pages, files = {}, {}
    for role in _VISITORS:
        browser, email = world.browser(role), world.users[role].email
        pages[email], files[email] = [], {}
        addresses, of_route = [browser.get("/").url], Counter()
        for address in addresses:
            response = browser.get(address)
            if response.status_code != 200:
                continue
            if response.streaming:
                files[email][address] = hashlib.sha256(response.getvalue()).hexdigest()
            elif "html" in response["Content-Type"]:
                pages[email].append(address)
                for link in re.findall(r'(?:href|src)="(/[^"#]*)', response.text):
                    link, route = html.unescape(link), _route_of(link)
                    if route and link not in addresses and of_route[route] < _PAGES_A_ROUTE:
                        of_route[route] += 1
                        addresses.append(link)
    return {"pages": pages, "files": files}


def _route_of(link):
    try:
        return resolve(link.partition("?")[0]).url_name
    except Resolver404:
        return None


def _results(world):
    browser, readings, signed = world.browser("admin"), {}, {}
    for test in StackTest.objects.filter(runs__isnull=False).distinct():
        address = reverse("test-file", args=[test.pk])
        readings[address] = browser.get(address).json()
        if test.programme.frozen:
            address = reverse("test-json", args=[test.pk])
            signed[address] = browser.get(address).json()["average"]
    return {"readings": readings, "signed_averages": signed}
