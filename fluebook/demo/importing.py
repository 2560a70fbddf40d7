"""Test file to rows: the inverse of `testfile.build_test_file`."""

from datetime import datetime
from typing import Any

from django.db import transaction

from fluebook.accounts.models import User
from fluebook.labweights.models import Container, Medium, Session, Weighing
from fluebook.methods.containers import STAGES, BenchConditions, Sample
from fluebook.methods.engine import load
from fluebook.methods.roles import Role
from fluebook.methods.section import declared
from fluebook.projects.models import Programme, Source, StackTest
from fluebook.runs.models import Run, Use

Document = dict[str, Any]


def _part(document: Document, *names: str) -> Document:
    return {name: document[name] for name in names if name in document}


@transaction.atomic
def import_test(
    test_file: Document, programme: Programme, source_name: str, analyst: User
) -> StackTest:
    """Each weighing needs its time, and each weighed container its `medium`."""
    method, loaded = load(test_file)
    source = Source.objects.create(
        facility=programme.facility, name=source_name, site=_part(test_file, "stack", "fuel")
    )
    test = StackTest.objects.create(
        programme=programme,
        source=source,
        method_id=method.id,
        condition=loaded.about.condition,
        units=loaded.about.units or "metric",
        plan=_part(test_file, *declared(method.plan)),
    )
    for document in test_file["runs"]:
        sheet = {
            name: value for name, value in document.items() if name not in ("id", "containers")
        }
        run = Run.objects.create(test=test, label=document["id"], sheet=sheet)
        for key, contents in document.get("containers", {}).items():
            label = contents.get("id") or f"{test.pk}-{run.label}-{key}"
            container = programme.containers.filter(label=label).first()
            container = container or _container(test, method.role(key), label, contents, analyst)
            Use.objects.create(run=run, container=container, key=key)
    return test


def _container(
    test: StackTest, role: Role, label: str, contents: Document, analyst: User
) -> Container:
    lab, medium = test.programme.lab, None
    if "medium" in contents:
        drying = _part(contents, "tare_drying", "final_drying")
        medium = Medium.objects.create(
            lab=lab,
            code=contents["medium"],
            kind=role.medium,
            method_id=test.method_id,
            drying=drying,
        )
    for stage in STAGES:
        for weighing in contents.get(stage, []):
            at = datetime.fromisoformat(weighing["at"])
            session, _ = Session.objects.get_or_create(
                lab=lab,
                analyst=analyst,
                day=at.astimezone(lab.zone).date(),
                conditions=_part(weighing, *declared(BenchConditions)),
            )
            assert medium is not None
            Weighing(
                session=session,
                medium=medium,
                stage=stage,
                at=at,
                **_part(weighing, "mass", "exposure"),
            ).save()
    return Container.objects.create(
        programme=test.programme,
        lab=lab,
        method_id=test.method_id,
        role_key=role.key,
        label=label,
        medium=medium,
        sample=_part(contents, *declared(Sample)),
    )
