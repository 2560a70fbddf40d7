"""Every route, as everyone. A new route fails here until it is listed with who may use it."""

from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.urls import URLResolver, get_resolver, reverse

from accounts.models import Invitation, Organisation
from api import urls as api_urls
from core.models import Change, Job
from labweights import releasing
from labweights.imports.models import LogImport
from labweights.models import Batch, Medium, Session, SolventLot, Weighing
from projects.models import Programme
from reports.writeups.models import Branding
from runs.attachments.models import Attachment
from runs.models import Use
from runs.transfers.models import PointImport
from tests.app.equipment import certified_meter
from tests.app.world import World, browser_of, member
from tests.app.writeups import appended

PLANNERS = {"admin", "manager"}
RECORDERS = PLANNERS | {"technician"}
DRAFTERS = PLANNERS | {"signatory"}
FIRM = RECORDERS | DRAFTERS
LAB = {"analyst", "supervisor"}
OUTSIDERS = {"other firm", "other lab", "other client"}
USERS = FIRM | LAB | OUTSIDERS | {"viewer"}
EVERYONE = USERS | {"nobody"}


@dataclass
class Route:
    """Those in `told_why` can see the record, and get 403. All other users get 404."""

    allowed: set
    arguments: tuple = ()
    told_why: set = field(default_factory=set)
    may_post: set | None = None


def routes(world):
    test, signed = world.test(), world.test("diesel-boiler")
    report = world.sign(signed.programme)
    programme, facility, firm, lab = test.programme, world.facility, world.firm, world.lab
    run, use = test.runs.first(), Use.objects.filter(run__test=test).first()
    weighing = Weighing.objects.first()
    file = ContentFile("Item,Tare (g)", "log.csv")
    log = LogImport.objects.create(lab=lab, by=world.users["analyst"], name=file.name, file=file)
    key = log.file.name
    points = PointImport.objects.create(run=run, name=file.name, file=key)
    photograph = Attachment.objects.create(
        run=run, kind="photograph", title="Port", picture=key, original=key, by=log.by
    )
    token = Invitation.issue(firm, "new@first.example", ["technician"])
    forgetful = member(firm, "technician", "forgetful@first.example")
    calibration = certified_meter(firm)
    kit = firm.kits.create(name="Train 1", codes=[calibration.item.code])
    appendix = appended(programme)
    Branding.objects.create(firm=firm, logo="UE5H")
    disposition = world.decide(test, "constant_weight_final", "explain")
    old_source = facility.sources.create(name="Old kiln")
    old_source.archive()

    def of_firm(allowed, *arguments, **options):
        return Route(allowed, arguments, FIRM, **options)

    def of_lab(*arguments, **options):
        return Route(LAB, arguments, LAB, **options)

    return {
        "home": Route(EVERYONE),
        "health": Route(EVERYONE),
        "search": Route(USERS),
        "login": Route(EVERYONE),
        "logout": Route(USERS),
        "password-change": Route(USERS),
        "login-code": Route(EVERYONE),
        "password-forgotten": Route(EVERYONE),
        "password-choose": Route(
            EVERYONE, (forgetful, default_token_generator.make_token(forgetful))
        ),
        "account": Route(USERS),
        "name-change": Route(USERS),
        "address-change": Route(USERS),
        "two-factor-on": Route(USERS),
        "two-factor-off": Route(USERS),
        "recovery-codes": Route(USERS),
        "setup": Route(set()),
        "join": Route(EVERYONE, (token,)),
        "organisation": of_firm(FIRM, world.client),
        "organisation-edit": of_firm({"admin"}, firm),
        "firm-settings": of_firm({"admin"}, firm),
        "invite": of_firm({"admin"}, lab),
        "member": of_firm({"admin"}, firm, world.users["technician"]),
        "invitation-withdraw": of_firm({"admin"}, Invitation.objects.get()),
        "signing-key": of_firm({"admin"}, firm),
        "lab-new": of_firm(PLANNERS, firm),
        "client-new": of_firm(PLANNERS, firm),
        "facilities": Route(FIRM | {"other firm"}),
        "facility-new": of_firm(PLANNERS | {"other firm"}),
        "facility": of_firm(FIRM, facility),
        "facility-edit": of_firm(PLANNERS, facility),
        "source-new": of_firm(PLANNERS, facility),
        "source-edit": of_firm(PLANNERS, test.source),
        "programmes": Route(FIRM | {"other firm"}),
        "programme-new": of_firm(PLANNERS, facility),
        "programme": of_firm(FIRM, programme),
        "next-step": of_firm(FIRM, programme),
        "programme-edit": of_firm(PLANNERS, programme),
        "test-new": of_firm(PLANNERS, programme, "epa-5"),
        "test": of_firm(FIRM, test),
        "test-edit": of_firm(PLANNERS, test),
        "test-site": of_firm(PLANNERS, test),
        "decide": of_firm(DRAFTERS, test, "awaited"),
        "decision-withdraw": of_firm(DRAFTERS, disposition),
        "test-remove": of_firm(PLANNERS, test),
        "archived": Route(FIRM | LAB | {"other firm", "other lab"}),
        "archive": of_firm(RECORDERS, "run", run),
        "restore": of_firm(FIRM, "source", old_source, may_post=PLANNERS),
        "test-limits": of_firm(PLANNERS, test),
        "tests-due": Route(FIRM | {"other firm"}),
        "programme-repeat": of_firm(PLANNERS, signed.programme),
        "test-progress": of_firm(FIRM, test),
        "test-recalculate": of_firm(FIRM, test),
        "test-file": of_firm(FIRM, test),
        "test-workbook": of_firm(FIRM, test),
        "test-csv": of_firm(FIRM, test),
        "test-json": of_firm(FIRM, test),
        "working": of_firm(FIRM, test.calculations.last(), "runs.0.steps.velocity"),
        "uncertainty": of_firm(FIRM, test.calculations.last()),
        "tolerances": of_firm(PLANNERS, firm),
        "plan": of_firm(FIRM, test),
        "plan-edit": of_firm(RECORDERS, test),
        "plan-print": of_firm(FIRM, test),
        "plan-sheets": of_firm(FIRM, test),
        "plan-working": of_firm(FIRM, test, "stack_area"),
        "plan-run": of_firm(RECORDERS, test),
        "plan-source": of_firm(PLANNERS, test),
        "run-new": of_firm(RECORDERS, test),
        "run-sync": of_firm(RECORDERS, test),
        "sheet-worker": Route(EVERYONE),
        "run": of_firm(FIRM, run),
        "history": of_firm(FIRM, "run", run),
        "run-edit": of_firm(RECORDERS, run),
        "use-new": of_firm(RECORDERS, run, "filter"),
        "use-share": of_firm(RECORDERS, run, "acetone_blank"),
        "use-edit": of_firm(RECORDERS, use),
        "use-remove": of_firm(RECORDERS, use),
        "test-import": of_firm(PLANNERS, programme),
        "points-import": of_firm(RECORDERS, run),
        "points-preview": of_firm(RECORDERS, points),
        "attachments": of_firm(FIRM, run),
        "attachment-new": of_firm(RECORDERS, run, "note"),
        "attachment-edit": of_firm(RECORDERS, photograph),
        "attachment-remove": of_firm(RECORDERS, photograph),
        "attachment-picture": of_firm(FIRM, photograph),
        "attachment-original": of_firm(FIRM, photograph),
        "branding": of_firm({"admin"}, firm),
        "branding-logo": of_firm(FIRM, firm),
        "writeup": of_firm(DRAFTERS, programme),
        "writeup-test": of_firm(DRAFTERS, test),
        "appendix-new": of_firm(DRAFTERS, programme),
        "appendix-edit": of_firm(DRAFTERS, appendix),
        "appendix-move": of_firm(DRAFTERS, appendix),
        "appendix-remove": of_firm(DRAFTERS, appendix),
        "appendix-file": of_firm(FIRM, appendix),
        "run-equipment": of_firm(RECORDERS, run),
        "run-equipment-add": of_firm(RECORDERS, run),
        "equipment-add": of_firm(RECORDERS, firm),
        "kit-new": of_firm(RECORDERS, firm),
        "kit-edit": of_firm(RECORDERS, kit),
        "kit-remove": of_firm(RECORDERS, kit),
        "calibration-runs": of_firm(RECORDERS, calibration),
        "equipment": Route(FIRM | {"other firm"}),
        "equipment-new": of_firm(RECORDERS, firm),
        "equipment-item": of_firm(FIRM, calibration.item),
        "equipment-edit": of_firm(RECORDERS, calibration.item),
        "calibration-new": of_firm(RECORDERS, calibration.item, "meter-wet"),
        "calibration": of_firm(FIRM, calibration),
        "calibration-void": of_firm(RECORDERS, calibration),
        "certificate-new": of_firm(RECORDERS, calibration),
        "certificate": of_firm(FIRM, calibration.certificates.get()),
        "lab": Route(LAB | {"other lab"}),
        "media": Route(LAB | {"other lab"}),
        "media-new": of_lab(lab),
        "medium": of_lab(weighing.medium),
        "medium-drying": of_lab(weighing.medium),
        "container": of_lab(use.container),
        "session-new": of_lab(lab),
        "session": of_lab(weighing.session, may_post={"analyst"}),
        "session-edit": of_lab(weighing.session),
        "weighing-void": of_lab(weighing),
        "balance-line": Route(LAB | {"other lab"}),
        "job": of_lab(programme),
        "job-release": Route({"supervisor"}, (programme,), LAB),
        "job-media": of_lab(programme),
        "job-report": of_lab(programme),
        "job-custody": of_lab(programme),
        "hand-over": of_lab(lab, "received"),
        "quality": of_lab(lab),
        "lab-policy": Route({"supervisor"}, (lab,), LAB),
        "balance-new": of_lab(lab),
        "balance": of_lab(weighing.session.balance),
        "balance-edit": of_lab(weighing.session.balance),
        "balance-certificate": Route(
            LAB | FIRM,
            (
                weighing.session.balance.calibrations.create(
                    day="2026-01-12", due="2026-07-12", file_key=key, file_name="c.pdf"
                ),
            ),
        ),
        "solvent-new": of_lab(lab),
        "solvent": of_lab(SolventLot.objects.create(lab=lab, lot="1", density="0.79 g/mL")),
        "batch": of_lab(Batch.objects.create(lab=lab)),
        "import-new": of_lab(lab),
        "import": of_lab(log),
        "import-progress": of_lab(log),
        "samples": of_firm(FIRM, programme),
        "samples-custody": of_firm(FIRM, programme),
        "samples-labels": of_firm(FIRM, programme),
        "samples-add": of_firm(RECORDERS, programme),
        "lab-results": of_firm(FIRM, programme),
        "lab-results-paste": of_firm(RECORDERS, programme),
        "samples-ship": of_firm(RECORDERS, programme),
        "samples-blank": of_firm(RECORDERS, programme, "qa_trip_blank"),
        "alert": of_firm(DRAFTERS, signed.programme.alerts.create(text="A void")),
        "report": of_firm(FIRM, programme, may_post=DRAFTERS),
        "report-progress": of_firm(FIRM, programme),
        "report-draft": of_firm(FIRM, signed.programme),
        "report-sign": of_firm({"signatory"}, programme),
        "report-retry": of_firm(DRAFTERS, signed.programme),
        "report-cancel": of_firm(DRAFTERS, signed.programme),
        "report-download": Route(FIRM | {"viewer"}, (report,)),
        "report-details": of_firm(DRAFTERS, programme),
        "report-review": of_firm(FIRM, signed.programme),
        "report-amend": of_firm(DRAFTERS, signed.programme),
        "report-abandon": of_firm(DRAFTERS, signed.programme),
        "report-take-in": of_firm(DRAFTERS, signed.programme),
        "rechecks": Route(FIRM | {"other firm"}),
        "report-release": of_firm(DRAFTERS, report),
        "report-withdraw": of_firm({"signatory"}, report),
        "report-check": Route(EVERYONE, (report.token,)),
        "report-policy": of_firm({"admin"}, firm),
        "waiting": Route(FIRM | {"other firm"}),
        "portal-facility": Route(FIRM | {"viewer"}, (facility,)),
        "portal": Route({"viewer", "other client"}),
    }


def route_names(patterns):
    """The API has a table of its own."""
    for pattern in patterns:
        if getattr(pattern, "urlconf_name", None) is api_urls:
            continue
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns)
        else:
            yield pattern.name


def everyone_in(world):
    rival = World("second")
    for role in FIRM - {"admin"}:
        rival.firm.memberships.create(user=rival.users["admin"], role=role)
    # A lab and a client of the same firm are the nearest outsiders there are.
    lab, client = (
        Organisation.objects.create(kind=kind, firm=world.firm, name=f"another {kind}")
        for kind in ("lab", "client")
    )
    return world.users | {
        "other firm": rival.users["admin"],
        "other lab": member(lab, "supervisor", "supervisor@another.example"),
        "other client": member(client, "viewer", "viewer@another.example"),
        "nobody": None,
    }


def rows_in(*models):
    """Without the ORM, which would take longer than most of the requests that this surrounds."""
    counts = ", ".join(f"(SELECT COUNT(*) FROM {each._meta.db_table})" for each in models)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {counts}")
        return cursor.fetchone()


def outcome_of(browser, method, address):
    """Leaves the database and the cookies as they were, even after a log-out."""
    cookies = deepcopy(browser.cookies)
    with transaction.atomic():
        before = rows_in(Change, Job)
        response = getattr(browser, method)(address)
        wrote = before != rows_in(Change, Job)
        transaction.set_rollback(True)
    browser.cookies = cookies
    assert response.status_code != 429, address
    if response.status_code == 302 and "?next=" in response["Location"]:
        return "log in", wrote
    return {403: 403, 404: 404, 405: 405}.get(response.status_code, "allowed"), wrote


@pytest.mark.drill
def test_every_route_as_everyone(world, quick_pdfs):
    table, people, wrong = routes(world), everyone_in(world), []
    assert sorted(route_names(get_resolver().url_patterns)) == sorted(table)
    browsers = {who: browser_of(user) for who, user in people.items()}
    for name, route in table.items():
        address = reverse(name, args=[getattr(each, "pk", each) for each in route.arguments])
        for method, allowed in (("get", route.allowed), ("post", route.may_post or route.allowed)):
            for who, browser in browsers.items():
                outcome, wrote = outcome_of(browser, method, address)
                if who in allowed:
                    wanted = "allowed"
                elif who == "nobody" and name != "setup":
                    wanted = "log in"
                else:
                    wanted = 403 if who in route.told_why else 404
                post_only = (method, outcome) == ("get", 405)
                if (outcome != wanted and not post_only) or (
                    wrote and (who not in allowed or method == "get")
                ):
                    wrong.append((name, method, who, outcome, wanted, wrote))
    assert wrong == []


def test_lists_show_outsiders_nothing_and_a_lab_no_client(world, quick_pdfs):
    world.sign(world.test().programme)
    world.test("diesel-boiler")
    people = everyone_in(world)
    for who, page, secret, insider in [
        ("other firm", "programmes", "Annual test", "manager"),
        ("other firm", "waiting", "Annual test", "manager"),
        ("other firm", "facilities", "first client", "manager"),
        ("other firm", "facility-new", "first client", "manager"),
        ("other lab", "lab", "Job J2", "analyst"),
        ("other lab", "media", "F-0101", "analyst"),
        ("other client", "portal", "Annual test", "viewer"),
    ]:
        assert secret in browser_of(people[insider]).get(reverse(page)).text
        assert secret not in browser_of(people[who]).get(reverse(page)).text
    job = Programme.objects.last().pk
    pages = [("lab", []), ("hand-over", [world.lab.pk, "issued"])]
    for page, arguments in pages + [(name, [job]) for name in ("job", "job-report", "job-custody")]:
        text = world.browser("analyst").get(reverse(page, args=arguments)).text
        assert not any(word in text for word in ("Plant", "first client", "Boiler", "Annual test"))


def test_typed_and_posted_ids_of_another_firm_are_refused(world):
    """Pickers are tried in test_every_page.py."""
    rival = World("second")
    theirs, ours = rival.test(), world.test()
    run, blank = ours.runs.first(), theirs.programme.containers.get(label="AB-1")
    blank.label = "THEIR-BLANK"
    blank.save()
    spare = Medium.objects.create(lab=rival.lab, code="THEIRS", kind="filter", method_id="epa-5")
    their_meter = certified_meter(rival.firm)
    user = world.users["supervisor"]
    for each in (world, rival):
        each.firm.memberships.create(user=user, role="admin")
    rival.lab.memberships.create(user=user, role="supervisor")
    session = Session.objects.create(lab=world.lab, analyst=user, day=date(2026, 3, 16))
    browser, before = browser_of(user), Change.objects.count()

    for name, arguments, box, value in [
        ("use-new", [run.pk, "filter"], "medium_code", spare.code),
        ("session", [session.pk], "item", spare.code),
        ("hand-over", [world.lab.pk, "received"], "codes", spare.code),
        ("hand-over", [world.lab.pk, "received"], "codes", blank.label),
        ("run-equipment", [run.pk], "meter_box", their_meter.item.code),
        ("run-equipment", [run.pk], "post_checked", their_meter.pk),
    ]:
        response = browser.post(reverse(name, args=arguments), {box: value})
        assert box in response.context["editor"].form.errors, (name, box)
    share = reverse("use-share", args=[run.pk, "acetone_blank"])
    assert browser.post(share, {"container": blank.pk}).status_code == 409
    (status,) = releasing.statuses(theirs.programme.containers.filter(pk=blank.pk))
    release = reverse("job-release", args=[ours.programme_id])
    assert "Released 0" in browser.post(release, {blank.pk: status.fingerprint}, follow=True).text
    sync = {"key": "0" * 16, "user": user.pk, "system": "us", "base": {}, "boxes": {"id": "9"}}
    sync["run"] = theirs.runs.first().pk
    assert (
        browser.post(reverse("run-sync", args=[ours.pk]), sync, "application/json").status_code
        == 409
    )
    stranger = reverse("member", args=[world.firm.pk, rival.users["manager"].pk])
    assert browser.post(stranger, {"roles": ["admin"]}).status_code == 404
    assert Change.objects.count() == before
