"""Records that can be put out of the way, and brought back. Nothing is deleted."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ClassVar, Self, TypeVar

from django.db import models, transaction
from django.http import Http404
from django.urls import reverse
from django.utils import timezone

from core.history import Refused, Tracked, actor_name

LONGEST_REASON = 1000
LIVE = models.Q(archived_at=None)

Record = TypeVar("Record", bound=models.Model)
_including_archived = ContextVar("including_archived", default=False)


@contextmanager
def including_archived() -> Iterator[None]:
    """Querysets that are made inside it have archived records too. It is for reading only."""
    token = _including_archived.set(True)
    try:
        yield
    finally:
        _including_archived.reset(token)


class LiveManager(models.Manager[Record]):
    """As the default manager it also serves `test.runs` and the like, so no list has to ask."""

    live = LIVE

    def get_queryset(self) -> models.QuerySet[Record]:
        records = super().get_queryset()
        return records if _including_archived.get() else records.filter(self.live)


class IsArchived(Http404):
    """The user may see the record that was asked for, but it is archived."""

    def __init__(self, record: "Archivable") -> None:
        self.record = record
        super().__init__(record.archived_notice)


class Archivable(Tracked):
    """A foreign key still leads to an archived record, so what was signed stays whole."""

    archived_at = models.DateTimeField(null=True, editable=False)
    archived_by = models.CharField(max_length=300, blank=True, editable=False)
    archived_with = models.TextField(
        blank=True, editable=False, help_text="What took it along, and will bring it back."
    )
    archive_reason = models.TextField("reason for archiving", blank=True, editable=False)

    objects: ClassVar[LiveManager[Self]] = LiveManager()
    with_archived: ClassVar[models.Manager[Self]] = models.Manager()

    # Its name in addresses and on buttons. Without one, it only goes along with another record.
    archive_kind: ClassVar[str] = ""
    # Work is "removed", and cannot be once signed. Signed work may go on naming what is "archived".
    is_work: ClassVar[bool] = False

    being_restored = False

    class Meta:
        abstract = True

    def may_be_archived_by(self, user: Any) -> bool:
        return False

    def objection_to_archiving(self) -> str:
        return ""

    def objection_to_restoring(self) -> str:
        return ""

    def holders(self) -> Iterable["Archivable | None"]:
        """What must be live for this record to be added or restored."""
        return ()

    def parts(self) -> Iterable["Archivable"]:
        """What goes along with it, whether that is archived at present or not."""
        return ()

    @property
    def has_readings(self) -> bool:
        """If so, it cannot be archived without a reason."""
        return False

    @property
    def archive_verb(self) -> str:
        return "remove" if self.is_work else "archive"

    @property
    def archived_word(self) -> str:
        return f"{self.archive_verb}d"

    @property
    def archived_notice(self) -> str:
        along = f" with {self.archived_with}" if self.archived_with else ""
        return f"{self} was {self.archived_word}{along}."

    @property
    def archive_url(self) -> str:
        return reverse("archive", args=[self.archive_kind, self.pk])

    @property
    def restore_url(self) -> str:
        return reverse("restore", args=[self.archive_kind, self.pk])

    @transaction.atomic
    def archive(self, reason: str = "") -> None:
        self._locked()
        if objection := self.objection_to_archiving():
            raise Refused(objection)
        if not reason.strip() and self.has_readings:
            raise Refused(f"{self} has readings, so it cannot be removed without a reason.")
        self.archive_reason = reason.strip()
        self.put_away()

    def put_away(self, along_with: str = "") -> None:
        """Asks no questions. Parts go first, since nothing beneath an archived record changes."""
        for part in self.parts():
            if not part.archived_at:
                part.put_away(along_with or str(self))
        self.archived_at, self.archived_by = timezone.now(), actor_name()
        self.archived_with = along_with
        self.save()

    @transaction.atomic
    def restore(self) -> None:
        if not self.archived_at:
            raise Refused(f"{self} has already been restored.")
        if objection := self.why_not_restored():
            raise Refused(objection)
        self._bring_back()

    def why_not_restored(self) -> str:
        return self._archived_holder() or self.objection_to_restoring()

    def _bring_back(self) -> None:
        self.archived_at = None
        self.archived_by = self.archived_with = self.archive_reason = ""
        self.being_restored = True
        try:
            self.save()
        finally:
            self.being_restored = False
        for part in self.parts():
            if part.archived_with:
                if objection := part.objection_to_restoring():
                    raise Refused(objection)
                part._bring_back()

    def _archived_holder(self) -> str:
        for holder in filter(None, self.holders()):
            if stored := type(holder).with_archived.filter(~LIVE, pk=holder.pk).first():
                return f"{stored.archived_notice} Restore that first."
        return ""

    def _locked(self) -> Tracked | None:
        stored = super()._locked()
        if isinstance(stored, Archivable) and stored.archived_at and not self.being_restored:
            raise Refused(f"{stored.archived_notice} It cannot change until it is restored.")
        if stored is None and (objection := self._archived_holder()):
            raise Refused(objection)
        return stored
