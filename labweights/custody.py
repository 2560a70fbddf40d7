"""Hand-overs, hold times, and a container's chain of custody."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import Organisation, User
from accounts.roles import Can
from core.history import Refused
from labweights.models import Container, HandOver, Medium
from methods.equations.expression import Reading
from methods.output.listing import list_inputs
from methods.schema.containers import Sample
from methods.schema.inputs import Choice
from methods.schema.roles import CATCH, CORRECTED_CATCH
from methods.schema.section import ABSENT, Section, measure_of
from methods.schema.weighing import span
from projects.models import Programme

Step = HandOver.Step


class Receipt(Section):
    seal: Annotated[
        str, Choice("Seal", {"intact": "Intact", "broken": "Broken", "none": "None"}, required=True)
    ] = ABSENT
    level: Annotated[
        str | None,
        Choice(
            "Liquid level",
            {"marked": "At the mark", "low": "Below the mark"},
            help="Needed for liquids.",
        ),
    ] = ABSENT
    leak: Annotated[str, Choice("Signs of a leak", {"no": "No", "yes": "Yes"}, required=True)] = (
        ABSENT
    )
    temperature: Annotated[Reading, measure_of(Sample, "transit_temperature")] = ABSENT


def jobs_of(user: User) -> QuerySet[Programme]:
    """The programmes that a lab works for. Show it their number and firm, and nothing more."""
    labs = user.where_can(Can.WEIGH)
    sent = Container.objects.filter(programme=OuterRef("pk"), lab__in=labs)
    return Programme.objects.filter(Q(lab__in=labs) | Exists(sent)).select_related("firm")


def open_jobs(lab: Organisation) -> QuerySet[Programme]:
    return Programme.objects.filter(lab=lab, frozen=False).select_related("firm")


def physical(containers: QuerySet[Container]) -> QuerySet[Container]:
    """A whole catch is a figure on a lab's report, which nobody labels or hands over."""
    return containers.exclude(role_key__in=(CATCH, CORRECTED_CATCH))


def in_hand(programme: Programme) -> QuerySet[Container]:
    """The containers that the firm has yet to ship."""
    return physical(programme.containers.all()).exclude(
        hand_overs__step__in=[Step.SHIPPED, Step.RECEIVED]
    )


def issued_to(medium: Medium) -> Programme | None:
    last = medium.hand_overs.filter(step=Step.ISSUED).select_related("programme").last()
    return last.programme if last else None


@transaction.atomic
def hand_over(
    item: Container | Medium, step: Step, by: User, at: datetime, **details: Any
) -> HandOver:
    """Receiving a liquid notes its leakage for the calculation, and drying starts the clock."""
    container = item if isinstance(item, Container) else item.used_in
    medium = item if isinstance(item, Medium) else item.medium
    if container:
        if step == Step.ISSUED:
            raise Refused(f"{medium} is already used for a sample.")
        details["programme"] = container.programme
        last = container.hand_overs.exclude(step=Step.RECOVERED).last()
        if last and at < last.at:
            raise Refused(f"{container} was {last.get_step_display().lower()} after that time.")
    if step == Step.RECEIVED:
        _receive(container, item, details["receipt"])
    if step == Step.DRIED:
        _start_drying(medium, item, at)
    return HandOver.objects.create(
        medium=medium, container=container, step=step, by=by, at=at, **details
    )


def _receive(container: Container | None, item: object, receipt: dict[str, str]) -> None:
    if container is None:
        raise Refused(f"{item} is not part of any sample, so there is nothing to receive.")
    before = dict(container.sample)
    if "transport" in container.role.inputs:
        if "level" not in receipt:
            raise Refused(f"{container} is a liquid: give its level.")
        leaked = receipt["leak"] == "yes" or receipt["level"] == "low"
        leaked |= container.sample.get("transport") == "leaked"  # a leak stays on record
        container.sample |= {"transport": "leaked" if leaked else "intact"}
    hold = container.method.hold_time
    if "temperature" in receipt and hold and hold.if_cold and hold.covers(container.role.medium):
        container.sample |= {"transit_temperature": receipt["temperature"]}
    if container.sample != before:
        container.save()


def _start_drying(medium: Medium | None, item: object, at: datetime) -> None:
    if medium is None:
        raise Refused(f"{item} has no beaker or jar yet.")
    stage = "final" if medium.holds_something and medium.weighings.exists() else "tare"
    key = f"{stage}_drying"
    under_way = any(each.counts for each in medium.weighings.filter(stage=stage))
    if under_way and "desiccated_from" in medium.drying.get(key, {}):
        return  # a return to the desiccator between weighings does not restart the clock
    medium.drying |= {key: medium.drying.get(key, {}) | {"desiccated_from": at.isoformat()}}
    medium.save()


@dataclass(frozen=True)
class Hold:
    until: datetime
    left: timedelta
    clause: str

    @property
    def expired(self) -> bool:
        return self.left < timedelta(0)

    def __str__(self) -> str:
        left = abs(self.left)
        text = f"{left.days} d {left.seconds // 3600} h" if left.days else span(left)
        return f"{text} over" if self.expired else f"{text} left"


def hold_of(container: Container, now: datetime) -> Hold | None:
    """None if the method sets no hold time, or the run's end is not known."""
    rule = container.method.hold_time
    if rule is None or container.sampled is None or not rule.covers(container.role.medium):
        return None
    receipts = [each.receipt for each in container.hand_overs.all() if each.step == Step.RECEIVED]
    until = container.sampled + rule.allowed([Receipt.load(each).temperature for each in receipts])
    return Hold(until, until - now, rule.clause)


@dataclass(frozen=True)
class Link:
    step: str
    at: datetime
    by: User
    note: str = ""


def chain_of(container: Container) -> list[Link]:
    hand_overs = {each.pk: each for each in container.hand_overs.all()}
    links = []
    if container.medium:
        hand_overs |= {
            each.pk: each
            for each in container.medium.hand_overs.all()
            if each.programme_id == container.programme_id
        }
        finals = [
            each
            for each in container.medium.weighings.all()
            if each.stage == "final" and each.counts
        ]
        links = [Link("Weighed", each.at, each.session.analyst) for each in finals]
    for _, each in sorted(hand_overs.items()):
        blocks = list_inputs(Receipt.load(each.receipt), container.lab.zone) if each.receipt else []
        noted = [f"{item['label']}: {item['text']}" for block in blocks for item in block["items"]]
        # A container is often entered days later, but it was recovered when its run ended.
        at = container.sampled if each.step == Step.RECOVERED and container.sampled else each.at
        links.append(
            Link(each.get_step_display(), at, each.by, ". ".join(filter(None, [*noted, each.note])))
        )
    return sorted(links, key=lambda link: link.at)
