"""A firm with a lab, a client and a user in each role, and ways to act as them."""

import json
import re
import threading
from html.parser import HTMLParser

from django.db import connection
from django.test import Client

from accounts.models import Membership, Organisation, User
from accounts.roles import ROLES_OF
from config.demo.importing import import_test
from core import jobs
from labweights import releasing
from projects.models import Facility, Programme, StackTest
from reports import delivery, drafting, signing
from reports.models import Draft
from reports.readiness import Readiness
from reports.revisions import report_of
from runs.deciding import Decision
from runs.effects import result_now
from runs.transfers.testfiles import import_test_file
from runs.unmet import undecided_in
from tests.app.replaying import afresh
from tests.methods.support import demo_file

PASSWORD = "a long test password"


class World:
    def __init__(self, name="first", make=afresh):
        self._make = make
        self.facility = Facility.objects.get(pk=make(("firm", name), lambda: _found_firm(name)))
        self.firm, self.client = self.facility.firm, self.facility.client
        self.lab = Organisation.objects.get(firm=self.firm, kind="lab")
        self.lab.firm = self.client.firm = self.firm
        members = Membership.objects.filter(organisation__in=(self.firm, self.lab, self.client))
        self.users = {
            each.role: each.user for each in members.select_related("user").order_by("pk")
        }

    def programme(self):
        code = f"J{Programme.objects.count() + 1}"
        return Programme.objects.create(
            firm=self.firm, lab=self.lab, facility=self.facility, code=code, title="Annual test"
        )

    def imported(self, test_file, programme=None):
        """As a user's file comes in: its weighings are not in the lab's book."""
        imported = import_test_file(json.dumps(test_file).encode(), programme or self.programme())
        jobs.run_queued()
        return imported.test

    def test(self, test_file="coal-boiler"):
        """A calculated test, alone in a new programme."""
        test_file = demo_file(test_file) if isinstance(test_file, str) else test_file

        def build():
            test = import_test(test_file, self.programme(), "Boiler", self.users["analyst"])
            jobs.run_queued()
            return test.pk

        step = "test", self.facility.pk, self.lab.pk, self.lab.timezone, repr(test_file)
        test = StackTest.objects.get(pk=self._make(step, build))
        programme = test.programme
        programme.firm, programme.lab, programme.facility = self.firm, self.lab, self.facility
        test.source.facility = self.facility
        return test

    def browser(self, role):
        return browser_of(self.users[role])

    def draft(self, programme, approved=True, reasons=True):
        """Prepared by the manager, and approved by the admin."""
        report = report_of(Programme.objects.get(pk=programme.pk))
        reasons = {each.key: "As agreed." for each in Readiness(report).questions if reasons}
        drafting.request_draft(report, reasons, self.users["manager"], "http://testserver/")
        jobs.run_queued()
        draft = Draft.objects.get(report=report).fingerprint
        if approved:
            drafting.review(report.programme, self.users["admin"], draft, "approved", "")
        return draft

    def decide(self, test, check, decision):
        """By the manager, for each run where the check is unmet."""
        unmet = [each for each in undecided_in(result_now(test.pk)) if each.check["id"] == check]
        (made,) = Decision(test, unmet, decision, "As agreed.", self.users["manager"]).record()
        jobs.run_queued()
        return made

    def release(self, programme):
        for status in releasing.statuses(programme.containers.all()):
            if status.state == "to release":
                releasing.release(status.container, self.users["supervisor"], status.fingerprint)

    def sign(self, programme, released=True, reasons=True):
        self.release(programme)
        report = signing.sign(
            programme, self.users["signatory"], self.draft(programme, reasons=reasons)
        )
        jobs.run_queued()
        report.refresh_from_db()
        if released and report.state == "signed":
            delivery.release(report, self.users["manager"])
            jobs.run_queued()
        programme.refresh_from_db()
        return report


def _found_firm(name):
    zone = "America/Chicago"
    firm = Organisation.objects.create(kind="firm", name=f"{name} firm", timezone=zone)
    lab, client = (
        Organisation.objects.create(kind=kind, firm=firm, name=f"{name} {kind}", timezone=zone)
        for kind in ("lab", "client")
    )
    for organisation in (firm, lab, client):
        for role in ROLES_OF[organisation.kind]:
            member(organisation, role, f"{role}@{name}.example")
    return Facility.objects.create(firm=firm, client=client, name="Plant", timezone=zone).pk


def member(organisation, role, email):
    user = User.objects.create_user(email, f"The {role}", PASSWORD)
    Membership.objects.create(user=user, organisation=organisation, role=role)
    return user


def browser_of(user):
    client = Client()
    if user:
        client.force_login(user)
    return client


class FormValues(HTMLParser):
    """What a browser would submit from a page's main form."""

    def __init__(self, response):
        super().__init__()
        self.values, self._inside, self._open = {}, False, None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self._inside = given.get("class") == "editor"
        elif not self._inside:
            return
        elif tag == "input" and given.get("type") in ("checkbox", "radio"):
            if "checked" in given:
                self._tick(given["name"], given.get("value") or "on")
        elif tag == "input":
            self.values[given["name"]] = given.get("value") or ""
        elif tag in ("select", "textarea"):
            self._open = (tag, given["name"])
        elif tag == "option" and ("selected" in given or self._open[1] not in self.values):
            self.values[self._open[1]] = given["value"]

    def _tick(self, name, value):
        earlier = self.values.get(name, [])
        earlier = earlier if isinstance(earlier, list) else [earlier]
        self.values[name] = [*earlier, value] if earlier else value

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self._inside = self._inside and tag != "form"
        if self._open and tag == self._open[0]:
            self._open = None


def form_of(response):
    return FormValues(response).values


def submit(client, address, changes, **options):
    return client.post(address, form_of(client.get(address)) | changes, **options)


def confirm(client, address, changes, answers=None):
    """Saves a form that first shows its effect. Each test takes the change, but for `answers`."""
    shown = submit(client, address, changes)
    if shown.status_code != 200:
        return shown
    takers = dict.fromkeys(re.findall(r'name="(take-[0-9]+)"', shown.text), "yes")
    return client.post(address, form_of(shown) | changes | takers | (answers or {}))


def at_once(*actions):
    """Runs each action in its own thread and connection. Returns results and exceptions alike."""
    gate, outcomes = threading.Barrier(len(actions)), []

    def run(action):
        gate.wait()
        try:
            outcomes.append(action())
        except Exception as error:
            outcomes.append(error)
        finally:
            connection.close()

    threads = [threading.Thread(target=run, args=(action,)) for action in actions]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return outcomes
