"""A supervisor's release of results."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import User
from core.history import Refused, fingerprint, history_of
from labweights.custody import Hold, Link, chain_of, hold_of
from labweights.models import Container, LabPolicy, Release
from labweights.records import (
    WITH_WEIGHINGS,
    Progress,
    container_document,
    progress_elsewhere,
    progress_of,
)
from methods.output.listing import milligrams
from methods.schema.containers import Sample


@dataclass(frozen=True)
class Status:
    """Where a container stands. `fingerprint` is of the data that a release would approve."""

    container: Container
    progress: Progress | None
    fingerprint: str
    release: Release | None
    hold: Hold | None
    chain: list[Link]

    @property
    def gain(self) -> str:
        return gain_of(self.container, self.progress)

    @property
    def settled(self) -> bool:
        progress = self.progress or progress_elsewhere(self.container)
        wanted = self.container.role.stages
        stages = [each for each in progress.stages if each.name in wanted] if progress else []
        return "net" in self.container.sample or all(each.settling.constant for each in stages)

    @property
    def has_result(self) -> bool:
        progress = self.progress or progress_elsewhere(self.container)
        tare_is_all = self.container.role.tare_only and progress and progress.tare.count
        return bool(self.gain or tare_is_all)

    @property
    def state(self) -> str:
        return "released" if self.release else "to release" if self.has_result else "no result"


def gain_of(container: Container, progress: Progress | None) -> str:
    if "net" in container.sample:
        return milligrams(Sample.load(container.sample).net)
    progress = progress or progress_elsewhere(container)
    return progress.gain if progress else ""


def _release_of(container: Container, current: str) -> Release | None:
    return next((each for each in container.releases.all() if each.fingerprint == current), None)


def statuses(containers: QuerySet[Container], now: datetime | None = None) -> list[Status]:
    related = (
        "releases__by",
        "hand_overs__by",
        "medium__hand_overs__by",
        f"medium__{WITH_WEIGHINGS}__analyst",
    )
    found = []
    for container in containers.select_related("lab", "medium", "programme__firm").prefetch_related(
        *related
    ):
        progress = progress_of(container.medium) if container.medium else None
        current = fingerprint(container_document(container))
        finished = "net" in container.sample or (progress and progress.final.settling.constant)
        hold = (
            None
            if finished or container.sent_out or container.has_imported_weighings
            else hold_of(container, now or timezone.now())
        )
        found.append(
            Status(
                container,
                progress,
                current,
                _release_of(container, current),
                hold,
                chain_of(container),
            )
        )
    return found


def unreleased(containers: QuerySet[Container]) -> list[Container]:
    """The containers that await release. One with no result is left to its run's checks."""
    return [each.container for each in statuses(containers) if each.state == "to release"]


def _had_a_hand_in(user: User, container: Container) -> bool:
    if "net" in container.sample or container.elsewhere:
        changes = history_of(container).filter(user=user).values_list("differences", flat=True)
        names = (name for differences in changes for name, *_ in differences)
        return any(name.startswith(("sample.net", "elsewhere.")) for name in names)
    weighings = container.medium.weighings.all() if container.medium else []
    return any(
        each.counts and each.stage != "check" and each.session.analyst == user for each in weighings
    )


@transaction.atomic
def release(container: Container, supervisor: User, seen: str) -> None:
    """Releases a result. `seen` is the fingerprint of the data that the supervisor was shown."""
    container.guard()
    (status,) = statuses(Container.objects.filter(pk=container.pk))
    if status.fingerprint != seen:
        raise Refused(f"{container} has changed since you opened this page. Look at it again.")
    if not status.has_result:
        raise Refused(f"{container} has no result to release.")
    own_allowed = LabPolicy.objects.filter(lab=container.lab_id, own_release=True).exists()
    if not own_allowed and _had_a_hand_in(supervisor, status.container):
        raise Refused(f"You weighed {container} yourself, so another supervisor must release it.")
    if status.release is None:
        Release(container=container, fingerprint=seen, by=supervisor).save()
