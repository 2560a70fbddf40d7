"""A firm with a lab, a client and a user in each role, and ways to act as them."""

import threading
from html.parser import HTMLParser

from django.db import connection
from django.test import Client

from fluebook.accounts.models import Membership, Organisation, User
from fluebook.accounts.roles import ROLES_OF
from fluebook.core import jobs
from fluebook.demo.importing import import_test
from fluebook.labweights import releasing
from fluebook.projects.models import Facility, Programme
from fluebook.reports import delivery, drafting, signing
from fluebook.reports.models import Draft
from fluebook.reports.readiness import Readiness
from fluebook.reports.revisions import report_of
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

    def test(self, test_file="coal-boiler"):
        """A calculated test, alone in a new programme."""
        code = f"J{Programme.objects.count() + 1}"
        programme = Programme.objects.create(
            firm=self.firm, lab=self.lab, facility=self.facility, code=code, title="Annual test"
        )
        test_file = demo_file(test_file) if isinstance(test_file, str) else test_file
        test = import_test(test_file, programme, "Boiler", self.users["analyst"])
        jobs.run_queued()
        return test

    def browser(self, role):
        return browser_of(self.users[role])

    def draft(self, programme, approved=True):
        """Prepared by the manager, and approved by the admin."""
        report = report_of(Programme.objects.get(pk=programme.pk))
        reasons = {each.key: "As agreed." for each in Readiness(report).questions}
        drafting.request_draft(report, reasons, self.users["manager"], "http://testserver/")
        jobs.run_queued()
        draft = Draft.objects.get(report=report).fingerprint
        if approved:
            drafting.review(report.programme, self.users["admin"], draft, "approved", "")
        return draft

    def release(self, programme):
        for status in releasing.statuses(programme.containers.all()):
            if status.state == "to release":
                releasing.release(status.container, self.users["supervisor"], status.fingerprint)

    def sign(self, programme, released=True):
        self.release(programme)
        report = signing.sign(programme, self.users["signatory"], self.draft(programme))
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
        elif tag == "input" and (given.get("type") != "checkbox" or "checked" in given):
            self.values[given["name"]] = given.get("value") or ""
        elif tag in ("select", "textarea"):
            self._open = (tag, given["name"])
        elif tag == "option" and ("selected" in given or self._open[1] not in self.values):
            self.values[self._open[1]] = given["value"]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self._inside = self._inside and tag != "form"
        if self._open and tag == self._open[0]:
            self._open = None


def form_of(response):
    return FormValues(response).values


def submit(client, address, changes):
    return client.post(address, form_of(client.get(address)) | changes)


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
