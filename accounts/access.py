"""Permission checks. A record that the user cannot see is 404; a forbidden action is 403."""

from typing import Any, Protocol, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from accounts.models import Organisation, User
from accounts.roles import Can
from core.archive import Archivable, IsArchived, including_archived

__all__ = ["Can", "abilities", "find", "navigation", "require", "require_anywhere", "user_of"]

Record = TypeVar("Record", bound=Model, covariant=True)


class Guarded(Protocol[Record]):
    def visible_to(self, user: User) -> QuerySet[Record]: ...


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "the log-in middleware lets no visitor this far"
    return request.user


def find(request: HttpRequest, model: Guarded[Record], pk: int) -> Record:
    try:
        return get_object_or_404(model.visible_to(user_of(request)), pk=pk)
    except Http404:
        with including_archived():
            record = model.visible_to(user_of(request)).filter(pk=pk).first()
        if isinstance(record, Archivable):
            raise IsArchived(record) from None
        raise


def require(request: HttpRequest, ability: Can, organisation_id: int | None) -> None:
    if not user_of(request).can(ability, organisation_id):
        raise PermissionDenied(f"This needs the role of {ability.roles_in_words}.")


def require_anywhere(request: HttpRequest, ability: Can) -> None:
    if not user_of(request).can_anywhere(ability):
        raise Http404


def abilities(request: HttpRequest, organisation_id: int | None) -> dict[str, bool]:
    """The user's abilities by name, for templates: `{% if can.plan %}`."""
    return {each.name.lower(): user_of(request).can(each, organisation_id) for each in Can}


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    return {
        "anywhere": {each.name.lower(): user.can_anywhere(each) for each in Can},
        "own_firms": Organisation.objects.filter(pk__in=user.where_can(Can.READ)),
    }
