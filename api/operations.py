"""What every route has in common: who acts, in what transaction, and what it takes and gives."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, ClassVar, Generic, TypeVar, cast

from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSet

from accounts.access import Can, require, user_of
from accounts.models import User
from api import idempotency
from api.bodies import json_in
from api.errors import invalid
from api.listing import PAGING, Filters, Pages, by_moment, filtered
from api.shapes import Json, Moment, Shape, fill, many, one_of, shape, text, whole
from browse.history.scopes import SCOPES
from core.archive import Archivable, including_archived
from core.history import Conflict, Tracked, acting_as
from core.models import Change

Handler = TypeVar("Handler", bound=Callable[..., Any])
Record = TypeVar("Record", bound=Model)

# A shape, the media type of a file, or the schema of an open-ended JSON document.
Content = type[Shape] | str | Json


@dataclass(frozen=True)
class Operation:
    """`filters` make it a paged list of what it `gives`. `choices` are other query parameters."""

    summary: str
    takes: Content | None = None
    gives: Content | None = None
    status: int = 200
    filters: Filters | None = None
    choices: Mapping[str, Collection[str]] = field(default_factory=dict)
    # Set for a handler that must commit a record of a refusal. It ignores Idempotency-Key.
    own_transaction: bool = False

    def check_query(self, request: Request) -> None:
        """A misspelt or empty filter would otherwise answer with every record."""
        known = [*self.choices] if self.filters is None else [*self.filters, *PAGING]
        for name, values in request.query_params.lists():
            if name not in known:
                raise invalid(name, f"Unknown parameter. There are: {', '.join(known) or 'none'}.")
            if len(values) > 1 or not values[0]:
                raise invalid(name, "Give this one value.")
            if name in self.choices and values[0] not in self.choices[name]:
                raise invalid(name, f"Give one of: {', '.join(self.choices[name])}.")


def operation(summary: str, **declaration: Any) -> Callable[[Handler], Handler]:
    """Declares a handler, which returns the answer's data, or a file."""

    def declare(handler: Handler) -> Handler:
        @wraps(handler)
        def run(view: "Routes", request: Request, **arguments: str) -> HttpResponseBase:
            return view.perform(lambda: handler(view, request, **arguments))

        run.__dict__["operation"] = Operation(summary, **declaration)
        return cast(Handler, run)

    return declare


def at(method: str, path: str, *, detail: bool = True) -> Callable[[Handler], Handler]:
    """Routes a handler to `path` beneath one record or, without `detail`, beneath the list."""
    routed = action(detail=detail, methods=[cast(Any, method)], url_path=path)
    return cast(Callable[[Handler], Handler], routed)


def beside(route: Any, method: str) -> Callable[[Handler], Handler]:
    """Routes another HTTP method to the address of `route`."""
    return cast(Callable[[Handler], Handler], getattr(route.mapping, method))


class Routes(ViewSet):
    lookup_value_regex = "[0-9]{1,15}"
    tag: ClassVar[str]

    @property
    def operation(self) -> Operation:
        declared: Operation = getattr(self, self.action).operation
        return declared

    @property
    def user(self) -> User:
        return user_of(self.request)

    @cached_property
    def given(self) -> Json:
        """The validated body. It is read lazily, so that a 404 or 403 comes before a 400."""
        takes = cast(type[Shape], self.operation.takes)
        body = takes(data=json_in(self.request), context={"user": self.user})
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)

    def require(self, ability: Can, organisation_id: int | None) -> None:
        require(self.request, ability, organisation_id)

    def hold_to_version(self, record: Tracked) -> None:
        """Requires the `version` that was sent. `Tracked.save` catches any later change too."""
        if self.given.pop("version") != record.version:
            raise Conflict(record)

    def perform(self, handler: Callable[[], Any]) -> HttpResponseBase:
        request, declared = self.request, self.operation
        declared.check_query(request)

        def respond() -> Any:
            answer = handler()
            is_file = isinstance(answer, HttpResponseBase)
            return answer if is_file else Response(answer, declared.status)

        with acting_as(self.user):
            if request.method in ("GET", "HEAD") or declared.own_transaction:
                return cast(HttpResponseBase, respond())
            with transaction.atomic():
                return idempotency.once(request, respond) if request.method == "POST" else respond()

    def page_of(self, records: QuerySet[Any], show: Callable[[list[Any]], list[Json]]) -> Json:
        """One page of a list, oldest first, so that new records do not shift the pages."""
        pages = Pages()
        found = filtered(records, self.operation.filters or {}, self.request).order_by("pk")
        page = pages.paginate_queryset(found, self.request) or []
        return dict(pages.get_paginated_response(show(page)).data)


class Records(Routes, Generic[Record]):
    """Lists and reads. A subclass says which records a user sees, and how each is shown."""

    one: ClassVar[str]
    several: ClassVar[str]
    shown: ClassVar[type[Shape]]
    filters: ClassVar[Filters] = {}

    def visible(self) -> QuerySet[Record]:
        raise NotImplementedError

    def derive(self, record: Record) -> Json:
        """The keys that are not simply the record's attributes."""
        return {}

    def show_all(self, records: Sequence[Record]) -> list[Json]:
        return [fill(self.shown, each, **self.derive(each)) for each in records]

    def find(self, pk: int | str) -> Record:
        """What signed work may still name can be read when archived, though it leaves the lists."""
        records = self.visible()
        model = records.model
        if self.request.method == "GET" and issubclass(model, Archivable) and not model.is_work:
            with including_archived():
                records = self.visible()
        return get_object_or_404(records, pk=pk)

    def show(self, pk: int | str) -> Json:
        """Reloads the record to show it, since saving it may have triggered other changes."""
        return self.show_all([self.find(pk)])[0]

    @property
    def operation(self) -> Operation:
        if self.action == "list":
            return Operation(f"List {self.several}", gives=self.shown, filters=self.filters)
        if self.action == "retrieve":
            return Operation(f"Read {self.one}", gives=self.shown)
        return super().operation

    def retrieve(self, request: Request, pk: str) -> HttpResponseBase:
        return self.perform(lambda: self.show(pk))

    def list(self, request: Request) -> HttpResponseBase:
        return self.perform(lambda: self.page_of(self.visible(), self.show_all))


CHANGE = shape(
    "Change",
    id=whole(),
    at=Moment(),
    actor=text("The person, or the process."),
    action=one_of(("created", "changed", "deleted")),
    description=text("Of the record that changed, which may be a part of this one."),
    differences=many(shape("Difference", field=text(), before=text(), after=text())()),
)


def _show_changes(changes: Sequence[Change]) -> list[Json]:
    def differences(change: Change) -> list[Json]:
        keys = ("field", "before", "after")
        return [dict(zip(keys, each, strict=True)) for each in change.differences]

    return [fill(CHANGE, each, differences=differences(each)) for each in changes]


class RecordsWithHistory(Records[Record]):
    """Its history is the one that its page shows, with the changes to all that lies behind it."""

    history_scope: ClassVar[str]

    def history_id(self, record: Record) -> int:
        """The ID whose history is shown. Override it to restrict a history, or to share one."""
        return int(record.pk)

    @at("get", "history")
    @operation("List its changes", gives=CHANGE, filters={"since": by_moment("at__gte")})
    def history(self, request: Request, pk: str) -> Json:
        subject = self.history_id(self.find(pk))
        with including_archived():
            scope = SCOPES[self.history_scope](request, subject)
        return self.page_of(scope.changes, _show_changes)
