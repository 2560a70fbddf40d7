"""Fills the server's database. Run inside `fluebook shell`."""

import json
from pathlib import Path

from django.apps import apps

from api.models import Token
from labweights.models import Batch, Medium, SolventLot
from tests.app.equipment import meter
from tests.app.world import World, member

# By the key that takes the ID, and by the route.
MODELS = {
    "accounts.Organisation": ("firm", "lab", "client", "organisations"),
    "projects.Facility": ("facility", "facilities"),
    "projects.Source": ("source", "sources"),
    "projects.Programme": ("programme", "programmes", "lab-jobs"),
    "projects.Alert": ("alerts",),
    "projects.StackTest": ("test", "inlet", "tests"),
    "runs.Run": ("run", "runs"),
    "labweights.Container": ("container", "containers"),
    "labweights.HandOver": ("hand-overs",),
    "labweights.Batch": ("batch", "media-batches"),
    "labweights.Medium": ("medium", "media"),
    "labweights.SolventLot": ("solvent_lot", "solvent-lots"),
    "labweights.Balance": ("balance", "balances"),
    "labweights.Session": ("session", "weighing-sessions"),
    "labweights.Weighing": ("weighings",),
    "equipment.Item": ("equipment",),
    "equipment.Calibration": ("field_check", "post_test_check", "calibrations"),
    "reports.Report": ("reports",),
}


def tokens_of(world):
    everyone = member(world.firm, "admin", "everyone@first.example")
    for role in ("signatory", "analyst", "supervisor"):
        organisation = world.firm if role == "signatory" else world.lab
        organisation.memberships.create(user=everyone, role=role)
    people = world.users | {"everyone": everyone, "outsider": World("second").users["admin"]}
    return {role: Token.issue(user, "Campaign") for role, user in people.items()}


def fill(path, with_report):
    world = World()
    test = world.test()
    test.programme.alerts.create(text="A void")
    if with_report:
        world.sign(world.test("diesel-boiler").programme)
    batch = Batch.objects.create(lab=world.lab)
    for code, kind in (("F-1", "filter"), ("F-2", "filter"), ("B-1", "beaker")):
        Medium.objects.create(lab=world.lab, batch=batch, code=code, kind=kind, method_id="epa-5")
    SolventLot.objects.create(lab=world.lab, lot="1", density="0.79 g/mL")
    calibration, rinse = meter(world.firm), test.programme.containers.get(label="R1-A")
    session = rinse.medium.weighings.first().session
    ids = {
        name: list(apps.get_model(model).objects.values_list("pk", flat=True))
        for model, names in MODELS.items()
        for name in names
    }
    ids |= {kind: [getattr(world, kind).pk] for kind in ("firm", "lab", "client")}
    likely = {
        "site": [test.source.site],
        "plan": [test.plan],
        "sheet": [test.runs.first().sheet],
        "sample": [rinse.sample, {"volume": "150 mL"}],
        "drying": [{"tare_drying": rinse.medium.drying["tare_drying"]}],
        "conditions": [session.conditions],
        "readings": [calibration.readings],
        "receipt": [{"seal": "intact", "leak": "no", "level": "marked", "temperature": "4 degC"}],
        "timezone": ["UTC", "America/Chicago"],
        "medium_code": ["F-1", "F-2", "B-1", rinse.medium.code],
        "meter_box": [calibration.item.code],
        "mass": ["0.3712 g", "S S      0.3710 g"],
        "volume": ["200 mL"],
        "density": ["0.79 g/mL"],
        "day": [str(session.day)],
    }
    Path(path).write_text(json.dumps({"tokens": tokens_of(world), "ids": ids, "likely": likely}))
