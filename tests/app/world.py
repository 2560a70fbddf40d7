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
from projects.models import Facility, Programme
from reports import delivery, drafting, signing
from reports.models import Draft
from reports.readiness import Readiness
from reports.revisions import report_of
from runs.deciding import Decision
from runs.effects import result_now
from runs.transfers.testfiles import import_test_file
from runs.unmet import undecided_in
from tests.methods.support import demo_file

PASSWORD = "a long test password"


class World:
    def __init__(self, name="first"):
        zone = "America/Chicago"
        self.firm = Organisation.objects.create(kind="firm", name=f"{name} firm", timezone=zone)
        self.lab, self.client = (
            Organisation.objects.create(
                kind=kind, firm=self.firm, name=f"{name} {kind}", timezone=zone
            )
            for kind in ("lab", "client")
        )
        self.users = {
            role.value: member(organisation, role, f"{role}@{name}.example")
            for organisation in (self.firm, self.lab, self.client)
            for role in ROLES_OF[organisation.kind]
        }
        self.facility = Facility.objects.create(
            firm=self.firm, client=self.client, name="Plant", timezone=zone
        )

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
        programme = self.programme()
        test_file = demo_file(test_file) if isinstance(test_file, str) else test_file
        test = import_test(test_file, programme, "Boiler", self.users["analyst"])
        jobs.run_queued()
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
