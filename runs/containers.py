"""The places that a method gives a run for containers, filled or not."""

from dataclasses import dataclass
from itertools import count
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from core.history import Refused, Tracked, changed
from labweights.models import Container
from labweights.records import Progress, progress_elsewhere, progress_of
from methods.schema.roles import Role
from projects.models import StackTest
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
    for role in (*wanted, *unwanted, *method.run.wholes):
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


def put_in(run: Run, container: Container, of_test: bool = False) -> None:
    """A run's own blank takes the place of the test's."""
    role, inherited = container.role, run.uses.filter(of_test=True)
    if inherited.filter(container=container).exists():
        return
    if not role.repeatable and (displaced := inherited.filter(key=role.key).first()):
        if displaced.container.uses.count() == 1:
            raise Refused(f"{run} already has its {role.phrase}.")
        take_out(displaced)
    key = free_key(run, container.role)
    if key is None:
        raise Refused(f"{run} already has its {container.role.phrase}.")
    Use(run=run, container=container, key=key, of_test=of_test).save()


@transaction.atomic
def take_out(use: Use) -> None:
    """A run that loses its own blank goes back to the test's."""
    use.delete()
    if not use.container.uses.exists():
        _discard(Container.objects.get(pk=use.container_id))
    if not use.of_test:
        for blank in blanks_of(use.run.test):
            if blank.role_key == use.container.role_key:
                _serve(use.run, blank)


def _discard(container: Container) -> None:
    if removed := Run.with_archived.filter(uses__container=container).first():
        container.put_away(along_with=str(removed))
    else:
        container.delete()


def blanks_of(test: StackTest) -> list[Container]:
    return list(Container.objects.filter(uses__run__test=test, uses__of_test=True).distinct())


def _serve(run: Run, blank: Container) -> None:
    if use := run.uses.filter(container=blank).first():
        use.of_test = True
        use.save()
    elif free_key(run, blank.role):
        put_in(run, blank, of_test=True)


@transaction.atomic
def give_to_test(test: StackTest, blank: Container) -> None:
    """It then serves each run that has none of its own, and the runs that are added later."""
    for run in test.runs.all():
        _serve(run, blank)


def place(run: Run, container: Container) -> None:
    """As the pages do it: the first blank of its kind is the test's, and another the run's own."""
    role, test = container.role, run.test
    others = Use.objects.filter(run__test=test, container__role_key=role.key)
    first = role.blank and (role.repeatable or not others.exclude(container=container).exists())
    put_in(run, container)
    if first:
        give_to_test(test, container)


@transaction.atomic
def remove(use: Use) -> None:
    """As the pages do it: the test's blank leaves all its runs, removed ones too."""
    if use.of_test:
        removed = Run.with_archived.filter(test=use.run.test_id).exclude(archived_at=None)
        for each in Use._base_manager.filter(run__in=removed, container=use.container_id):
            each.delete()
    alike = Use.objects.filter(run__test=use.run.test_id, container=use.container_id, of_test=True)
    for each in list(alike) if use.of_test else [use]:
        take_out(each)


@receiver(changed)
def _serve_a_new_run(record: Tracked, created: bool = False, **kwargs: Any) -> None:
    if isinstance(record, Run) and (created or record.being_restored):
        for blank in blanks_of(record.test):
            _serve(record, blank)


def blanks_to_share(run: Run, role: Role) -> list[Container]:
    """The containers that this run may share. A pooled rinse is shared only within its test."""
    if not role.shared:
        return []
    alike = run.test.programme.containers.filter(role_key=role.key, method_id=run.test.method_id)
    return list(alike if role.blank else alike.filter(uses__run__test=run.test_id).distinct())
