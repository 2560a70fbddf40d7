"""Who may work in a weighing session, among those who can see it."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from accounts.access import Can, require
from labweights.models import Session, Weighing


def require_own(request: HttpRequest, session: Session) -> None:
    if session.analyst != request.user:
        raise PermissionDenied(f"This is {session.analyst}'s session. Start one of your own.")


def require_own_or_supervisor(request: HttpRequest, session: Session) -> None:
    if session.analyst != request.user:
        require(request, Can.SUPERVISE, session.lab_id)


def require_may_void(request: HttpRequest, weighing: Weighing) -> None:
    require_own_or_supervisor(request, weighing.session)
    if weighing.passed is False:
        require(request, Can.SUPERVISE, weighing.session.lab_id)
