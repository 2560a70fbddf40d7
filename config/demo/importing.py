"""Tests whose weighings are real rows of the lab's book. No user's file may come this way."""

from datetime import datetime
from functools import partial

from django.db import transaction

from accounts.models import User
from labweights.models import Container, Medium, Session, Weighing
from methods.schema.containers import STAGES, BenchConditions
from methods.schema.section import declared
from projects.models import Programme, StackTest
from runs.transfers.rows import Document, RowWriter, part_of


@transaction.atomic
def import_test(
    test_file: Document, programme: Programme, source_name: str, analyst: User
) -> StackTest:
    """Each weighing needs its time, and each weighed container its `medium`."""
    return RowWriter(programme, partial(_enter_in_book, analyst)).add_test(test_file, source_name)


def _enter_in_book(analyst: User, container: Container, weighed: Document) -> None:
    if not any(name in weighed for name in ("medium", *STAGES)):
        return
    lab = container.lab
    medium = Medium.objects.create(
        lab=lab,
        code=weighed["medium"],
        kind=container.role.medium,
        method_id=container.method_id,
        drying=part_of(weighed, ("tare_drying", "final_drying")),
    )
    for stage in STAGES:
        for weighing in weighed.get(stage, []):
            at = datetime.fromisoformat(weighing["at"])
            session, _ = Session.objects.get_or_create(
                lab=lab,
                analyst=analyst,
                day=at.astimezone(lab.zone).date(),
                conditions=part_of(weighing, declared(BenchConditions)),
            )
            readings = part_of(weighing, ("mass", "exposure"))
            Weighing(session=session, medium=medium, stage=stage, at=at, **readings).save()
    container.medium = medium
