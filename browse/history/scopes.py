"""Whose history can be read, by whom, and which other records' changes belong in it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from django.db.models import Model, QuerySet
from django.http import HttpRequest

from accounts.access import find
from accounts.models import Organisation
from core.history import label_of
from core.models import Change
from equipment.models import Item
from labweights.models import Balance, Container, Medium, Session, SolventLot
from projects.models import Facility, Programme, StackTest
from reports.models import Report
from reports.revisions import report_of
from runs.models import Run, Use
from runs.tolerances.models import Tolerances


@dataclass(frozen=True)
class Scope:
    record: Model
    zone: ZoneInfo
    subjects: list[str]

    @property
    def changes(self) -> QuerySet[Change]:
        return Change.objects.filter(subject__in=[label_of(self.record), *self.subjects])


def _prefix(model: type[Model]) -> str:
    return f"{model._meta.label_lower}:"


def _labels(model: type[Model], pks: Iterable[object]) -> list[str]:
    return [f"{_prefix(model)}{pk}" for pk in pks]


def _all(records: QuerySet[Model]) -> list[str]:
    return _labels(records.model, records.values_list("pk", flat=True))


def _removed(model: type[Model], programme: Programme) -> list[str]:
    """The history subjects of a programme's deleted records, found from their deletions."""
    deletions = Change.objects.filter(subject__startswith=_prefix(model), action="deleted")
    return [
        subject
        for subject, differences in deletions.values_list("subject", "differences")
        if ["programme", str(programme.pk), ""] in differences
    ]


def _weighings_of(media: QuerySet[Medium]) -> list[str]:
    return _all(media) + _all(Session.objects.filter(weighings__medium__in=media).distinct())


def _ever_named(field: str, model: type[Model], subjects: list[str]) -> set[str]:
    """Every value that a field of `model` has had, in the history of these subjects."""
    changes = Change.objects.filter(subject__in=subjects, record__startswith=_prefix(model))
    return {
        after
        for differences in changes.values_list("differences", flat=True)
        for name, _, after in differences
        if name == field and after
    }


def _with_weighings(containers: list[str]) -> list[str]:
    media = Medium.objects.filter(pk__in=_ever_named("medium", Container, containers))
    return containers + _weighings_of(media)


def _behind(runs: QuerySet[Run]) -> list[str]:
    labels = _all(runs)
    return labels + _with_weighings(_labels(Container, _ever_named("container", Use, labels)))


def _revisions(programme: Programme) -> list[str]:
    return _all(programme.reports.all()) + _removed(Report, programme)


def _organisation(request: HttpRequest, pk: int) -> Scope:
    organisation = find(request, Organisation, pk)
    return Scope(organisation, organisation.zone, _all(Tolerances.objects.filter(firm=pk)))


def _facility(request: HttpRequest, pk: int) -> Scope:
    facility = find(request, Facility, pk)
    return Scope(facility, facility.zone, [])


def _equipment(request: HttpRequest, pk: int) -> Scope:
    item = find(request, Item, pk)
    return Scope(item, item.firm.zone, [])


def _programme(request: HttpRequest, pk: int) -> Scope:
    programme = find(request, Programme, pk)
    subjects = [
        *_all(programme.tests.all()),
        *_all(Run.objects.filter(test__programme=programme)),
        *_with_weighings(_all(programme.containers.all()) + _removed(Container, programme)),
        *_removed(StackTest, programme),
        *_revisions(programme),
    ]
    return Scope(programme, programme.facility.zone, subjects)


def _test(request: HttpRequest, pk: int) -> Scope:
    test = find(request, StackTest, pk)
    return Scope(test, test.zone, _behind(test.runs.all()))


def _run(request: HttpRequest, pk: int) -> Scope:
    run = find(request, Run, pk)
    return Scope(run, run.test.zone, _behind(Run.objects.filter(pk=pk)))


def _report(request: HttpRequest, pk: int) -> Scope:
    """A report's history is found through its programme, so a client cannot see it."""
    programme = find(request, Programme, pk)
    return Scope(report_of(programme), programme.firm.zone, _revisions(programme))


def _medium(request: HttpRequest, pk: int) -> Scope:
    medium = find(request, Medium, pk)
    subjects = _weighings_of(Medium.objects.filter(pk=pk)) + _all(medium.containers_affected())
    return Scope(medium, medium.lab.zone, subjects)


def _container(request: HttpRequest, pk: int) -> Scope:
    container = find(request, Container, pk)
    return Scope(container, container.lab.zone, _with_weighings([label_of(container)]))


def _of_lab(model: type[Balance | Session | SolventLot]) -> Callable[[HttpRequest, int], Scope]:
    def scope(request: HttpRequest, pk: int) -> Scope:
        record = find(request, model, pk)
        return Scope(record, record.lab.zone, [])

    return scope


SCOPES: dict[str, Callable[[HttpRequest, int], Scope]] = {
    "organisation": _organisation,
    "facility": _facility,
    "equipment": _equipment,
    "programme": _programme,
    "test": _test,
    "run": _run,
    "report": _report,
    "medium": _medium,
    "container": _container,
    "balance": _of_lab(Balance),
    "session": _of_lab(Session),
    "solvent": _of_lab(SolventLot),
}
