"""The kinds of record that a person can archive, and what their pages say of each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from django.db.models import Model
from django.urls import reverse

from accounts.models import Organisation
from equipment.models import Item
from labweights.models import Medium
from projects.models import Facility, Programme, Source, StackTest
from runs.models import Run


@dataclass(frozen=True)
class Kind:
    """`within` and `place` are dotted attributes: what holds a record, and whose clock it is on."""

    model: Any
    noun: str
    history: str
    within: str
    place: str
    consequence: str
    listed_at: str = ""
    # What can still be opened while the record is archived.
    kept: Callable[[Any], Iterable[Model]] = lambda record: ()

    def holder_of(self, record: Model) -> Any:
        return attrgetter(self.within)(record)

    def way_back(self, record: Model) -> str:
        return reverse(self.listed_at) if self.listed_at else self.page_of(self.holder_of(record))

    @staticmethod
    def page_of(record: Any) -> str:
        return str((record.facility if isinstance(record, Source) else record).get_absolute_url())


_WITH_CONTAINERS = (
    "Containers that serve no other run go with it, and their filters and beakers stay used."
)
_KINDS = (
    Kind(
        Run,
        "run",
        "run",
        "test",
        "test",
        f"It leaves the test, its averages and the report. {_WITH_CONTAINERS} A run that was "
        "really made should stay: to leave it out of the average, give the reason on its field "
        "sheet.",
    ),
    Kind(
        StackTest,
        "test",
        "test",
        "programme",
        "programme.facility",
        "It leaves the programme and the report, with its runs and their containers.",
    ),
    Kind(
        Programme,
        "programme",
        "programme",
        "facility",
        "facility",
        "It leaves every list and the lab's queue, with all that is in it. Its job number can be "
        "used again.",
    ),
    Kind(
        Source,
        "source",
        "facility",
        "facility",
        "facility",
        "It can no longer be chosen for a test, and never falls due. Signed reports stay as they "
        "are.",
        kept=lambda source: source.tests.all(),
    ),
    Kind(
        Facility,
        "facility",
        "facility",
        "client",
        "firm",
        "It leaves the lists, with its sources. Signed reports stay as they are, and the client "
        "can still download them.",
        "facilities",
        lambda facility: facility.programmes.all(),
    ),
    Kind(
        Organisation,
        "client",
        "organisation",
        "firm",
        "firm",
        "It leaves the lists, with its facilities and their sources. Signed reports stay as they "
        "are. Its people can still download them, unless you take away their roles first.",
        kept=lambda client: Programme.objects.filter(facility__client=client),
    ),
    Kind(
        Item,
        "instrument",
        "equipment",
        "firm",
        "firm",
        "It leaves the register, and can no longer be chosen. Runs that used it keep their "
        "factors, and their reports its calibrations.",
        "equipment",
        lambda item: item.calibrations.all(),
    ),
    Kind(
        Medium,
        "filter or beaker",
        "medium",
        "lab",
        "lab",
        "It leaves the book and the queue. Its weighings are kept, and its ID stays taken.",
        "media",
    ),
)
KINDS = {each.model.archive_kind: each for each in _KINDS}
