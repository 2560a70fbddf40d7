"""Telling a firm that something behind a signed report has gone wrong."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest

from accounts.models import User
from accounts.roles import Can
from core.mail import send_quietly
from projects.models import Alert, Programme


def alert(programme: Programme, text: str) -> None:
    Alert(programme=programme, text=text).save()
    people = User.objects.filter(
        memberships__organisation=programme.firm_id, memberships__role__in=Can.DRAFT.value
    )
    addresses = sorted(set(people.values_list("email", flat=True)))
    body = f"Job {programme.code}: {text}\n"
    transaction.on_commit(
        lambda: send_quietly("A signed report needs your attention", body, addresses)
    )


def open_alerts(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    return {"alerts": Alert.visible_to(user).filter(response="").select_related("programme")[:5]}
