import random
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest

from core.history import Refused
from labweights import bench
from labweights.models import Medium, Session, Weighing

START = datetime(2026, 3, 16, 14, tzinfo=UTC)


def in_doubt(weighings, index):
    """Whether the nearest control of either sort, before it or after it, failed."""
    for side in (reversed(weighings[:index]), weighings[index + 1 :]):
        nearest = {}
        for each in side:
            nearest.setdefault(each.medium, each.passed)
        if False in nearest.values():
            return True
    return False


@pytest.mark.parametrize("seed", [0, 2])
def test_what_is_set_aside_is_right_after_each_entry_in_any_order(world, seed):
    dice, alike = random.Random(seed), {"lab": world.lab, "method_id": "epa-5", "kind": "filter"}
    session = Session.objects.create(
        lab=world.lab, analyst=world.users["analyst"], day=START.date(), conditions={"balance": "B"}
    )
    standard = Medium.objects.create(code="S", purpose="standard", verified_mass="1 g", **alike)
    reference = Medium.objects.create(code="R", purpose="reference", **alike)
    earlier = Session.objects.create(lab=world.lab, analyst=session.analyst, day=START.date())
    Weighing(session=earlier, medium=reference, stage="tare", mass="1.0000 g", at=START).save()

    outcomes = set()
    for number in range(30):
        medium = dice.choice([standard, reference, None, None])
        weighing = Weighing(
            session=session,
            medium=medium or Medium.objects.create(code=f"F{number}", **alike),
            stage="check" if medium else "tare",
            mass=dice.choice(["1.0000 g", "1.0001 g", "1.0002 g", "1.0020 g"]),
            at=START + timedelta(minutes=dice.randrange(1, 15)),
        )
        with suppress(Refused):
            bench.record(weighing)
        weighings = list(session.weighings.select_related("medium"))
        for index, each in enumerate(weighings):
            if each.stage == "tare":
                assert each.counts != in_doubt(weighings, index)
                outcomes.add(each.counts)
    assert outcomes == {True, False}
