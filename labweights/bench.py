"""Recording a weighing, and voiding one."""

import math

from django.db import transaction

from core.history import Refused
from labweights import controls
from labweights.models import Balance, Due, Medium, Weighing
from labweights.models.weighings import COUNTING
from labweights.records import in_order, medium_document, progress_of
from methods.quantities.units import Quantity, si
from methods.schema import containers

LIKELY_CHANGE = si("50 mg")


def stage_due(medium: Medium) -> str:
    """The stage to weigh next: a control if none is due, or empty if the analyst must choose."""
    due = Due.objects.filter(medium=medium).first()
    if due and (due.stage == "tare" or medium.holds_something):
        return due.stage
    may_be_back_from_the_field = medium.purpose == Medium.Purpose.SAMPLE and not medium.used_in
    return "" if may_be_back_from_the_field else Weighing.Stage.CHECK


def objection_to(weighing: Weighing) -> str:
    """Why this weighing cannot join its medium's series; empty if it can."""
    medium = weighing.medium
    twin = medium.weighings.filter(
        COUNTING, session=weighing.session, at=weighing.at, mass=weighing.mass, stage=weighing.stage
    )
    if twin.exists():
        return f"{medium} already has a {weighing.stage} weighing of this mass at that time."
    if weighing.stage == "check":
        return ""
    if medium.purpose == Medium.Purpose.STANDARD or (
        medium.is_control and weighing.stage == "final"
    ):
        return f"{medium} is weighed as a control."
    if failed := controls.unresolved_failure(weighing):
        sort = (
            "working standard"
            if failed.medium.purpose == Medium.Purpose.STANDARD
            else "lab blank, reference filter or replicate"
        )
        return (
            f"The last {controls.name_of(failed)} at this balance failed. "
            f"Find the cause, and weigh a {sort} that passes first."
        )
    if weighing.stage == "final" and medium.used_in and medium.used_in.role.tare_only:
        return f"{medium} is only tared: it ends in another container."
    document = medium_document(medium, also=[weighing])
    if weighing.stage == "final" and "tare" not in document:
        return f"{medium} has no tare yet."
    if weighing.stage == "final" and medium.used_in and "net" in medium.used_in.sample:
        return f"{medium.used_in} has a net mass from elsewhere. Clear that first."
    if not in_order(weighing):
        return (
            "Every tare of an item must come before its final weighings. Check the stage and time."
        )
    return ""


def doubts_about(weighing: Weighing) -> list[str]:
    medium, typed = weighing.medium, Quantity.parse(weighing.mass)
    doubts = [doubt.message for doubt in containers.Weighing.load({"mass": weighing.mass}).doubts()]
    resolution = Quantity.parse(medium.weighing["tare"].controls.resolution)
    if typed.resolution > resolution.si:
        doubts.append(f"{typed.pretty} is not recorded to {resolution.pretty}.")
    if weighing.stage == "final":
        series = containers.Container.load(medium_document(medium, also=[weighing]))
        doubts += (oddity.message for oddity in series.oddities())
    counted = medium.weighings.filter(COUNTING)
    earlier = counted if weighing.stage == "check" else counted.filter(stage=weighing.stage)
    last = medium.verified_mass or earlier.values_list("mass", flat=True).last()
    if last and math.fabs(typed.si - Quantity.parse(last).si) > LIKELY_CHANGE:
        doubts.append(f"This is over 50 mg from the {last} expected. Is it the right item?")
    return doubts


@transaction.atomic
def record(weighing: Weighing) -> str:
    """Saves a weighing, and returns what to tell the analyst. It is checked again under locks."""
    list(Balance.objects.select_for_update(no_key=True).filter(pk=weighing.session.balance_id or 0))
    weighing.guard()
    weighing.medium = Medium.objects.select_for_update(no_key=True).get(pk=weighing.medium_id)
    if objection := objection_to(weighing):
        raise Refused(objection)
    if weighing.stage == "check":
        controls.judge(weighing)
    to_review = controls.calls_for_review(weighing)
    weighing.save()
    doubted = controls.review(weighing.session) if to_review else []
    if weighing in doubted:
        return f"{weighing}: set aside, as the next control at this balance failed. Weigh it again."
    if weighing.stage != "check":
        stage = getattr(progress_of(weighing.medium), weighing.stage)
        return f"{weighing}: {stage.status}. {stage.settling.reason}"
    outcome = "passed" if weighing.passed else "failed"
    said = f"{weighing}: {controls.name_of(weighing)} {outcome}, {controls.verdict_of(weighing)}."
    if doubted:
        said += f" Weigh again: {', '.join(dict.fromkeys(each.medium.code for each in doubted))}."
    return said


@transaction.atomic
def void(weighing: Weighing, reason: str) -> None:
    """Voiding a failed control restores what it set aside."""
    if weighing.void_reason:
        raise Refused("This weighing is already void.")
    weighing.void_reason = reason
    weighing.save()
    controls.alert_if_signed(weighing, f"has been voided (“{reason}”)")
    controls.review(weighing.session)
