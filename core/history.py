"""Records whose every change is kept, whoever or whatever makes it."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any, ClassVar

from django.db import models, transaction
from django.dispatch import Signal

from core.models import Change

changed = Signal()
_actor: ContextVar[models.Model | str] = ContextVar("actor", default="Fluebook")


class Refused(Exception):
    """A change that is not allowed as things stand. The message is for the user."""


class Conflict(Refused):
    def __init__(self, current: "Tracked") -> None:
        self.current = current
        super().__init__(f"{current} was changed by someone else after you opened this page.")


@contextmanager
def acting_as(actor: models.Model | str) -> Iterator[None]:
    """`actor` is a user, or the name of a process."""
    token = _actor.set(actor)
    try:
        yield
    finally:
        _actor.reset(token)


def fingerprint(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def label_of(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def history_of(*records: models.Model) -> models.QuerySet[Change]:
    return Change.objects.filter(subject__in=[label_of(record) for record in records])


def note(
    subject: models.Model,
    description: str,
    action: str,
    differences: Sequence[list[str]] = (),
    record: models.Model | None = None,
) -> None:
    """Records a change to what is not `Tracked`. Secret values are left out of `differences`."""
    Change.objects.create(
        subject=label_of(subject),
        record=label_of(record or subject),
        description=description,
        action=action,
        differences=list(differences),
        **_by(),
    )


def actor_name() -> str:
    return str(_actor.get())


def _by() -> dict[str, Any]:
    actor = _actor.get()
    return {"user_id": None if isinstance(actor, str) else actor.pk, "actor": str(actor)}


class Tracked(models.Model):
    """A model whose changes are recorded. Use `save` and `delete`: `update()` bypasses history."""

    version = models.PositiveIntegerField(default=0, editable=False)

    kept_out_of_history: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            stored = self._locked()
            if stored and stored._state_as_text(everything=True) == self._state_as_text(
                everything=True
            ):
                return
            self.version += 1
            super().save(*args, **kwargs)
            self._record("changed" if stored else "created", stored, self)
            changed.send(type(self), record=self, created=stored is None)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            self._record("deleted", self._locked(), None)
            changed.send(type(self), record=self)
            return super().delete(*args, **kwargs)

    @property
    def history_subject(self) -> models.Model:
        return self

    def guard(self) -> None:
        """Runs inside the transaction, before any change. Take locks, or raise `Refused`."""

    def _locked(self) -> "Tracked | None":
        self.guard()
        if self.pk is None:
            return None
        stored = type(self)._base_manager.select_for_update(no_key=True).filter(pk=self.pk).first()
        if stored is None:
            raise Refused(f"{self} was removed by someone else.")
        if stored.version != self.version:
            raise Conflict(stored)
        return stored

    def _state_as_text(self, everything: bool = False) -> dict[str, str]:
        skipped = {"id", "version", *(() if everything else self.kept_out_of_history)}
        values = {
            field.name: field.value_from_object(self)
            for field in self._meta.concrete_fields
            if field.name not in skipped
        }
        return dict(_flattened(values))

    def _change(self, action: str, old: Mapping[str, str], new: Mapping[str, str]) -> Change:
        return Change(
            subject=label_of(self.history_subject),
            record=label_of(self),
            description=str(self),
            action=action,
            differences=[
                [name, old.get(name, ""), new.get(name, "")]
                for name in {**new, **old}
                if old.get(name, "") != new.get(name, "")
            ],
            **_by(),
        )

    def _record(self, action: str, before: "Tracked | None", after: "Tracked | None") -> None:
        old, new = (each._state_as_text() if each else {} for each in (before, after))
        self._change(action, old, new).save()


def create_all(records: Sequence[Tracked], origins: Sequence[Mapping[str, str]]) -> None:
    """Many new records with their history. The caller guards them, and sends `changed`."""
    for record in records:
        record.version = 1
    type(records[0])._base_manager.bulk_create(records)
    Change.objects.bulk_create(
        record._change("created", {}, {**record._state_as_text(), **origin})
        for record, origin in zip(records, origins, strict=True)
    )


def _flattened(value: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _flattened(item, f"{path}[{index}]")
    elif isinstance(value, datetime):
        yield path, value.astimezone(UTC).isoformat()
    elif isinstance(value, bytes | memoryview):
        yield path, value.hex()
    elif value is not None and str(value):
        yield path, str(value)
