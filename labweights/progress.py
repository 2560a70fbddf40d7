"""What a lab that keeps its book in Fluebook does next for a job."""

from collections.abc import Sequence

from django.urls import reverse

from labweights.models import Container, HandOver
from labweights.releasing import Status
from projects.models import Programme

NextStep = tuple[str, str]


def _in_the_book(statuses: Sequence[Status]) -> list[Status]:
    return [each for each in statuses if not each.container.weighed_elsewhere]


def _weighed(status: Status) -> bool:
    return bool(status.progress and status.progress.final.count)


def to_receive(statuses: Sequence[Status]) -> list[Container]:
    """One that is already weighed is still wanted if the method asks how its liquid arrived."""

    def wanted(status: Status) -> bool:
        container = status.container
        if any(each.step == HandOver.Step.RECEIVED for each in container.hand_overs.all()):
            return False
        asked = "transport" in container.role.inputs and "transport" not in container.sample
        return asked or not status.has_result

    return [each.container for each in _in_the_book(statuses) if wanted(each)]


def to_assign(statuses: Sequence[Status]) -> list[Container]:
    return [each.container for each in _in_the_book(statuses) if each.container.medium is None]


def to_dry(statuses: Sequence[Status]) -> list[Container]:
    def wanted(status: Status) -> bool:
        medium = status.container.medium
        if not (medium and status.progress and status.progress.tare.count) or _weighed(status):
            return False
        drying = medium.drying.get("final_drying", {})
        return not status.container.role.tare_only and "desiccated_from" not in drying

    return [each.container for each in _in_the_book(statuses) if wanted(each)]


def _to_weigh(status: Status) -> bool:
    """A tare that never settled cannot be mended once the sample is on it."""
    last = status.container.role.stages[-1]
    return not (status.progress and getattr(status.progress, last).settling.constant)


def next_at_lab(programme: Programme, statuses: Sequence[Status]) -> NextStep | None:
    def hand_over(step: HandOver.Step) -> str:
        return f"{reverse('hand-over', args=[programme.lab_id, step])}?job={programme.pk}"

    if programme.frozen:
        return None
    if to_receive(statuses):
        return "Receive the samples", hand_over(HandOver.Step.RECEIVED)
    if waiting := to_assign(statuses):
        kinds = " and ".join(dict.fromkeys(f"{each.role.medium}s" for each in waiting))
        return f"Assign the {kinds}", reverse("job-media", args=[programme.pk])
    if to_dry(statuses):
        return "Put the samples to dry", hand_over(HandOver.Step.DRIED)
    if any(_to_weigh(each) and not each.release for each in _in_the_book(statuses)):
        return "Weigh the samples", reverse("session-new", args=[programme.lab_id])
    if any(each.state == "to release" for each in statuses):
        return "Release the results", reverse("job", args=[programme.pk])
    return None
