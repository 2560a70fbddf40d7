"""Recording a weighing."""

import math

from django.db import transaction

from fluebook.core.history import Refused
from fluebook.labweights.models import Medium, Weighing
from fluebook.labweights.records import medium_document
from fluebook.methods import containers
from fluebook.methods.errors import InputError
from fluebook.methods.units import Quantity, si

_LIKELY_CHANGE = si("50 mg")


def objection_to(weighing: Weighing) -> str:
    """Why this weighing cannot join its medium's series; empty if it can."""
    medium = weighing.medium
    document = medium_document(medium, also=[weighing])
    if weighing.stage == "final" and "tare" not in document:
        return f"{medium} has no tare yet."
    if weighing.stage == "final" and medium.used_in and "net" in medium.used_in.sample:
        return f"{medium.used_in} has a net mass from elsewhere. Clear that first."
    same = medium.weighings.filter(stage=weighing.stage, at=weighing.at, void_reason="")
    if same.exists():
        return f"{medium} already has a {weighing.stage} weighing at that time."
    try:
        containers.Container.load(document)
    except InputError:
        return (
            "Every tare of an item must come before its final weighings. Check the stage and time."
        )
    return ""


def doubts_about(weighing: Weighing) -> list[str]:
    alone = containers.Weighing.load({"mass": weighing.mass})
    doubts = [doubt.message for doubt in alone.doubts()]
    typed = Quantity.parse(weighing.mass)
    if typed.resolution > si("0.1 mg"):
        doubts.append(f"{typed.pretty} is not recorded to 0.1 mg.")
    if weighing.stage == "final":
        series = containers.Container.load(medium_document(weighing.medium, also=[weighing]))
        doubts += (oddity.message for oddity in series.oddities())
    last = weighing.medium.weighings.filter(stage=weighing.stage, void_reason="").last()
    if last and math.fabs(typed.si - Quantity.parse(last.mass).si) > _LIKELY_CHANGE:
        doubts.append(f"This is over 50 mg from the last {weighing.stage} weighing, {last.mass}.")
    return doubts


@transaction.atomic
def record(weighing: Weighing) -> None:
    """Judged again under the medium's lock, as another analyst may have just weighed it."""
    weighing.guard()
    weighing.medium = Medium.objects.select_for_update(no_key=True).get(pk=weighing.medium_id)
    if objection := objection_to(weighing):
        raise Refused(objection)
    weighing.save()
