"""The places that a method gives a run for containers, filled or not."""

from dataclasses import dataclass
from itertools import count

from django.db import transaction

from core.history import Refused
from labweights.models import Container
from labweights.records import Progress, progress_elsewhere, progress_of
from methods.schema.roles import Role
from runs.models import Run, Use


@dataclass(frozen=True)
class Place:
    role: Role
    name: str
    use: Use | None = None
    progress: Progress | None = None
    last_of_role: bool = True


def places_in(run: Run) -> list[Place]:
    places = []
    method = run.test.method
    wanted = method.roles_for(run.test.choices)
    # One that an earlier choice of options called for is still shown, so that it can be removed.
    unwanted = [role for role in method.roles if all(role.key != each.key for each in wanted)]
    for role in (*wanted, *unwanted):
        uses = [use for use in run.uses.all() if role.matches(use.key)]
        for use in uses:
            medium = use.container.medium
            progress = progress_of(medium) if medium else progress_elsewhere(use.container)
            places.append(Place(role, role.label_for(use.key), use, progress, use is uses[-1]))
        if not uses and role in wanted:
            places.append(Place(role, role.label))
    return places


def free_key(run: Run, role: Role) -> str | None:
    taken = set(run.uses.values_list("key", flat=True))
    key = next(key for key in map(role.key_for, count(1)) if key not in taken)
    return key if role.matches(key) else None


def put_in(run: Run, container: Container) -> None:
    key = free_key(run, container.role)
    if key is None:
        raise Refused(f"{run} already has its {container.role.phrase}.")
    Use(run=run, container=container, key=key).save()


@transaction.atomic
def take_out(use: Use) -> None:
    use.delete()
    if not use.container.uses.exists():
        Container.objects.get(pk=use.container_id).delete()


def blanks_to_share(run: Run, role: Role) -> list[Container]:
    """The containers that this run may share. A pooled rinse is shared only within its test."""
    if not role.shared:
        return []
    alike = run.test.programme.containers.filter(role_key=role.key, method_id=run.test.method_id)
    return list(alike if role.blank else alike.filter(uses__run__test=run.test_id).distinct())
