"""Every operation, as everyone. A new one fails here until it is listed with who may use it."""

import re
from dataclasses import dataclass

import pytest
from django.db import transaction
from django.urls import reverse

from api import urls
from core import jobs
from core.models import Change, Job
from labweights import releasing
from labweights.models import Batch, HandOver, Medium, SolventLot, Weighing
from projects.models import StackTest
from reports import revisions, signing
from reports.drafting import Drafting
from reports.models import Download
from tests.app.api.calling import ROOT, Api, openapi
from tests.app.equipment import meter
from tests.app.test_access import (
    DRAFTERS,
    FIRM,
    LAB,
    PLANNERS,
    RECORDERS,
    USERS,
    everyone_in,
    rows_in,
)
from tests.app.world import PASSWORD, World
from tests.methods.support import case

pytestmark = pytest.mark.usefixtures("quick_pdfs")

CLIENT = {"viewer"}


@dataclass
class Row:
    """The `allowed` succeed. Others who see the record get 403, and the rest what `hidden` says.

    Of a list, `allowed` are those who find `at` in it.
    """

    allowed: set
    seeing: set
    at: object = None
    body: dict | None = None
    hidden: int = 404


def table(world):
    firm, lab, facility = world.firm, world.lab, world.facility
    test = world.test()
    programme, run, source = test.programme, test.runs.first(), test.source
    stages = {
        name: world.test("diesel-boiler").programme
        for name in ("ready", "signing", "signed", "released", "amended")
    }
    world.release(stages["ready"])
    world.release(stages["signing"])
    signed, released = world.sign(stages["signed"], released=False), world.sign(stages["released"])
    world.sign(stages["amended"])
    firm.address = "A new address"
    firm.save()
    (moved,) = Drafting(revisions.amend(stages["amended"], "A slip")).held
    draft = world.draft(stages["ready"])
    disposition = world.decide(test, "constant_weight_final", "explain")
    decision = {"test": test, "checks": ["run_count"], "decision": "accept", "reason": "Agreed"}
    empty = StackTest.objects.create(
        programme=programme, source=source, method_id="epa-5", units="us"
    )
    bare = test.runs.create(label="bare", sheet={"start": "2026-03-20T08:00-05:00"})
    jobs.run_queued()
    signing.sign(stages["signing"], world.users["signatory"], world.draft(stages["signing"]))

    container, blank = (programme.containers.get(label=each) for each in ("R1-F", "AB-1"))
    (status,) = releasing.statuses(programme.containers.filter(pk=container.pk))
    weighing = Weighing.objects.filter(medium=container.medium).first()
    session, medium, balance = weighing.session, weighing.medium, weighing.session.balance
    batch = Batch.objects.create(lab=lab)
    for code, kind in (("SPARE-F", "filter"), ("SPARE-B", "beaker")):
        Medium.objects.create(lab=lab, batch=batch, code=code, kind=kind, method_id="epa-5")
    lot = SolventLot.objects.create(lab=lab, lot="1", density="0.79 g/mL")
    hand_over = HandOver.objects.create(
        container=blank, programme=programme, step="shipped", at=weighing.at, by=session.analyst
    )
    calibration = meter(firm)
    item, alert = calibration.item, stages["released"].alerts.create(text="A void")
    container.refresh_from_db()

    def of_firm(allowed, at, body=None):
        return Row(allowed, FIRM, at, body)

    def change(allowed, seeing, record, **body):
        record.refresh_from_db()
        return Row(allowed, seeing, record, {"version": record.version, **body})

    def new(allowed, seeing, **body):
        """What it is to be made under is named in the body, so that is where the fault is."""
        ids = {key: getattr(value, "pk", value) for key, value in body.items()}
        return Row(allowed, seeing, None, ids, hidden=400)

    def read(path, seeing, record, history=True):
        paths = [path, path + "{id}/", *[path + "{id}/history/"] * history]
        return {f"GET {each}": Row(seeing, seeing, record) for each in paths}

    reason, when = {"reason": "A slip"}, f"{session.day}T20:00:00Z"
    return {
        "GET me/": Row(USERS, USERS),
        "GET methods/": Row(USERS, USERS),
        "GET methods/{id}/": Row(USERS, USERS, "epa-5"),
        "GET calibration-procedures/": Row(USERS, USERS),
        **read("organisations/", FIRM, world.client),
        "POST organisations/": new(PLANNERS, FIRM, firm=firm, kind="client", name="X"),
        "PATCH organisations/{id}/": change({"admin"}, FIRM, lab, name="X"),
        **read("facilities/", FIRM, facility),
        "POST facilities/": new(PLANNERS, FIRM, client=world.client, name="X", timezone="UTC"),
        "PATCH facilities/{id}/": change(PLANNERS, FIRM, facility, name="X"),
        **read("sources/", FIRM, source, history=False),
        "POST sources/": new(PLANNERS, FIRM, facility=facility, name="X", site=source.site),
        "PATCH sources/{id}/": change(PLANNERS, FIRM, source, name="X"),
        **read("programmes/", FIRM, programme),
        "POST programmes/": new(PLANNERS, FIRM, facility=facility, lab=lab, code="X", title="X"),
        "PATCH programmes/{id}/": change(PLANNERS, FIRM, programme, title="X"),
        "POST programmes/{id}/import-test/": of_firm(PLANNERS, programme, case("epa-4-f-factor")),
        **read("alerts/", FIRM, alert, history=False),
        "PATCH alerts/{id}/": change(DRAFTERS, FIRM, alert, response="Amended"),
        **read("tests/", FIRM, test),
        "POST tests/": new(
            PLANNERS, FIRM, programme=programme, source=source, method="epa-5", units="us"
        ),
        "PATCH tests/{id}/": change(PLANNERS, FIRM, test, condition="X"),
        "DELETE tests/{id}/": of_firm(PLANNERS, empty),
        "GET tests/{id}/results/": of_firm(FIRM, test),
        **read("dispositions/", FIRM, disposition, history=False),
        "POST dispositions/": new(DRAFTERS, FIRM, **decision),
        "POST dispositions/effect/": new(DRAFTERS, FIRM, **decision),
        "POST dispositions/{id}/withdraw/": of_firm(DRAFTERS, disposition, reason),
        "POST tests/{id}/recalculate/": of_firm(FIRM, test),
        "GET tests/{id}/test-file/": of_firm(FIRM, test),
        "GET tests/{id}/workbook/": of_firm(FIRM, stages["ready"].tests.get()),
        **read("runs/", FIRM, run),
        "POST runs/": new(RECORDERS, FIRM, test=test, label="X"),
        "PATCH runs/{id}/": change(RECORDERS, FIRM, run, label="X"),
        "PATCH runs/{id}/equipment/": change(RECORDERS, FIRM, bare, meter_box=item.code),
        "POST runs/{id}/containers/": of_firm(RECORDERS, bare, {"container": blank.pk}),
        "DELETE runs/{id}/containers/{key}/": of_firm(RECORDERS, run),
        **read("containers/", FIRM | LAB, container, history=False),
        "GET containers/{id}/history/": Row(LAB, FIRM | LAB, container),
        "POST containers/": new(RECORDERS, FIRM, run=bare, role="filter"),
        "POST containers/quality-blanks/": new(
            RECORDERS, FIRM, programme=programme, role="qa_trip_blank", medium_code="SPARE-F"
        ),
        "PATCH containers/{id}/": change(RECORDERS | LAB, FIRM | LAB, container, medium_code=""),
        "POST containers/{id}/release/": Row(
            {"supervisor"}, FIRM | LAB, container, {"fingerprint": status.fingerprint}
        ),
        **read("hand-overs/", FIRM | LAB, hand_over, history=False),
        "POST hand-overs/": new(RECORDERS, FIRM | LAB, step="shipped", container=container),
        "POST hand-overs/ by the lab": new(LAB, FIRM | LAB, step="archived", container=container),
        **read("lab-jobs/", LAB, programme, history=False),
        **read("media-batches/", LAB, batch, history=False),
        "POST media-batches/": new(LAB, LAB, lab=lab, kind="filter", method="epa-5", codes=["X"]),
        **read("media/", LAB, medium),
        "PATCH media/{id}/": change(LAB, LAB, medium, drying={"tare_drying": None}),
        **read("solvent-lots/", LAB, lot),
        "POST solvent-lots/": new(LAB, LAB, lab=lab, lot="2", density="0.79 g/mL"),
        "GET solvent-lots/{id}/blanks/": Row(LAB, LAB, lot),
        "POST solvent-lots/{id}/blanks/": Row(
            LAB, LAB, lot, {"medium_code": "SPARE-B", "volume": "200 mL"}
        ),
        **read("balances/", LAB, balance),
        "POST balances/": new(LAB, LAB, lab=lab, code="X"),
        "PATCH balances/{id}/": change(LAB, LAB, balance, baud_rate=1200),
        "POST balances/{id}/calibrations/": Row(
            LAB, LAB, balance, {"day": "2020-01-01", "due": "2020-06-01"}
        ),
        **read("weighing-sessions/", LAB, session),
        "POST weighing-sessions/": new(LAB, LAB, lab=lab),
        "PATCH weighing-sessions/{id}/": change(LAB, LAB, session),
        **read("weighings/", LAB, weighing, history=False),
        "POST weighings/": new(
            {"analyst"}, LAB, session=session, medium_code="SPARE-F", mass="0.3700 g", at=when
        ),
        "POST weighings/{id}/void/": Row(LAB, LAB, weighing, reason),
        **read("equipment/", FIRM, item),
        "POST equipment/": new(RECORDERS, FIRM, firm=firm, type="nozzle", code="X"),
        "PATCH equipment/{id}/": change(RECORDERS, FIRM, item, in_service=False),
        **read("calibrations/", FIRM, calibration, history=False),
        "POST calibrations/": new(
            RECORDERS,
            FIRM,
            equipment=item,
            procedure=calibration.procedure,
            day="2021-01-01",
            readings=calibration.readings,
        ),
        "POST calibrations/{id}/void/": of_firm(RECORDERS, calibration, reason),
        "GET programmes/{id}/write-up/": of_firm(DRAFTERS, programme),
        "PATCH programmes/{id}/write-up/": of_firm(DRAFTERS, programme, {"version": 0}),
        "GET tests/{id}/write-up/": of_firm(DRAFTERS, test),
        "PATCH tests/{id}/write-up/": of_firm(DRAFTERS, test, {"version": 0}),
        "GET programmes/{id}/report/": of_firm(FIRM, stages["ready"]),
        "PATCH programmes/{id}/report/": of_firm(DRAFTERS, programme, {"version": 0}),
        "POST programmes/{id}/report/draft/": of_firm(DRAFTERS, stages["ready"]),
        "GET programmes/{id}/report/draft/pdf/": of_firm(FIRM, stages["ready"]),
        "POST programmes/{id}/report/reviews/": of_firm(
            FIRM, stages["ready"], {"fingerprint": draft, "verdict": "comment", "text": "X"}
        ),
        "POST programmes/{id}/report/reviews/ to decide": of_firm(
            DRAFTERS,
            stages["ready"],
            {"fingerprint": draft, "verdict": "changes_asked", "text": "X"},
        ),
        "POST programmes/{id}/report/sign/": of_firm(
            {"signatory"},
            stages["ready"],
            {"fingerprint": draft, "password": PASSWORD, "certify": True, "accept_lacking": True},
        ),
        "POST programmes/{id}/report/retry/": of_firm(DRAFTERS, stages["signing"]),
        "POST programmes/{id}/report/cancel-signing/": of_firm(DRAFTERS, stages["signing"]),
        "POST programmes/{id}/report/amend/": of_firm(DRAFTERS, stages["signed"], reason),
        "POST programmes/{id}/report/take-in/": of_firm(
            DRAFTERS, stages["amended"], {"keys": [moved.key]}
        ),
        "POST programmes/{id}/report/abandon/": of_firm(DRAFTERS, stages["amended"]),
        **read("reports/", FIRM | CLIENT, released, history=False),
        "GET reports/ before release": of_firm(FIRM, signed),
        "GET reports/{id}/ before release": of_firm(FIRM, signed),
        "GET reports/{id}/pdf/ before release": of_firm(FIRM, signed),
        "GET reports/{id}/pdf/": Row(FIRM | CLIENT, FIRM | CLIENT, released),
        "GET reports/{id}/history/": Row(FIRM, FIRM | CLIENT, released),
        "GET reports/{id}/downloads/": Row(FIRM, FIRM | CLIENT, released),
        "POST reports/{id}/release/": of_firm(DRAFTERS, signed),
        "POST reports/{id}/withdraw/": Row({"signatory"}, FIRM | CLIENT, released, reason),
    }


def operations():
    paths = openapi()["paths"]
    return {f"{verb.upper()} {path.removeprefix(ROOT)}" for path in paths for verb in paths[path]}


def routed_operations():
    (v1,) = (each for each in urls.urlpatterns if getattr(each, "namespace", None) == "v1")
    for route in v1.url_patterns:
        path = re.sub(r"\(\?P<(\w+)>[^)]*\)", r"{\1}", str(route.pattern)).strip("^$")
        for verb in route.callback.actions.keys() - {"head"}:
            yield f"{verb.upper()} {path.replace('{pk}', '{id}')}"


def written():
    return rows_in(Change, Job, Download)


def outcome_of(caller, name, row):
    method, path = name.split()[:2]
    is_list = method == "GET" and "{id}" not in path and row.at is not None
    path = path.format(id=getattr(row.at, "pk", row.at), key="filter")
    with transaction.atomic():
        before = written()
        response = caller.send(method, path + "?page_size=200" * is_list, row.body)
        wrote = written() != before
        transaction.set_rollback(True)
    if response.status_code >= 300:
        return response.status_code, wrote
    if is_list and row.at.pk not in [each["id"] for each in response.json()["results"]]:
        return 404, wrote
    return "allowed", wrote and method == "GET" and "/pdf/" not in path


@pytest.mark.drill
def test_every_operation_as_everyone(world):
    rows, wrong = table(world), []
    assert {" ".join(name.split()[:2]) for name in rows} == operations() == set(routed_operations())
    for who, user in everyone_in(world).items():
        caller = Api(user)
        for name, row in rows.items():
            wanted = "allowed" if who in row.allowed else 403 if who in row.seeing else row.hidden
            outcome, wrote = outcome_of(caller, name, row)
            if outcome != (wanted if user else 401) or wrote:
                wrong.append((name, who, outcome, wanted, wrote))
    assert wrong == []


def test_the_other_routes_are_those_tested_with_tokens_and_the_schema():
    others = {each.name for each in urls.urlpatterns if not hasattr(each, "namespace")}
    assert others == {"tokens", "token-revoke", "api-schema", "api-docs", "api-unknown"}


def test_an_id_of_another_firm_is_refused_like_one_of_nobody(world, api):
    rival = World("second")
    theirs, ours = rival.test(), world.test("diesel-boiler")
    their_blank = theirs.programme.containers.get(label="AB-1")
    their_lot = SolventLot.objects.create(lab=rival.lab, lot="1", density="0.79 g/mL")
    SolventLot.objects.create(lab=world.lab, lot="1", density="0.79 g/mL")
    spare = Medium.objects.create(lab=world.lab, code="F", kind="filter", method_id="epa-5")
    run = ours.runs.create(label="4", sheet={"start": "2026-03-20T08:00-05:00"})
    meter(world.firm)
    programme = {"facility": world.facility.pk, "code": "X", "title": "X"}
    test = {
        "programme": ours.programme_id,
        "source": ours.source_id,
        "method": "epa-5",
        "units": "us",
    }
    decision = {"checks": ["leak_post"], "decision": "attest", "reason": "On paper"}
    attempts = [
        ("manager", "POST programmes/", programme, "lab", rival.lab),
        ("manager", f"PATCH programmes/{ours.programme_id}/", {"version": 1}, "lab", rival.lab),
        ("manager", "POST tests/", test, "source", theirs.source),
        ("manager", "POST tests/", test, "inlet", theirs),
        ("manager", "POST dispositions/", decision, "test", theirs),
        ("manager", f"POST runs/{run.pk}/containers/", {}, "container", their_blank),
        (
            "manager",
            "POST containers/",
            {"run": run.pk, "role": "acetone_blank"},
            "solvent_lot",
            their_lot,
        ),
        (
            "manager",
            f"PATCH runs/{run.pk}/equipment/",
            {"version": 1},
            "post_test_check",
            meter(rival.firm),
        ),
        (
            "analyst",
            "POST hand-overs/",
            {"step": "issued", "medium": spare.pk},
            "programme",
            theirs.programme,
        ),
        ("analyst", "POST hand-overs/", {"step": "archived"}, "medium", their_blank.medium),
    ]
    before = written()
    for role, request, body, key, record in attempts:
        foreign, unknown = (
            api(role).send(*request.split(), body | {key: pk}) for pk in (record.pk, 987654)
        )
        assert [each["field"] for each in foreign.json()["errors"]] == [key]
        assert foreign.status_code == unknown.status_code == 400
        assert foreign.text == unknown.text.replace("987654", str(record.pk))
    assert written() == before


def test_a_lab_is_told_nothing_of_the_client(world, api):
    test = world.test()
    world.sign(test.programme)
    told, declarations = "", ("methods/", "calibration-procedures/")
    for name in sorted(operations()):
        method, path = name.split()
        if method == "GET" and path.count("/") == 1 and path not in declarations:
            listed = api("supervisor").send("GET", path)
            told += listed.text
            for each in listed.json().get("results", [])[:2]:
                told += api("supervisor").send("GET", f"{path}{each['id']}/history/").text
    assert "R1-F" in told
    assert "first firm" in told
    for secret in ("Plant", "first client", "Boiler", "Annual test", "inH2O", "kg/h"):
        assert secret not in told


def test_a_browser_session_is_no_token(world):
    assert world.browser("admin").get(reverse("v1:me")).status_code == 401
