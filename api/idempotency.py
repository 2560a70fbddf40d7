"""Doing a request once, however often it is sent."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils import timezone
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from accounts.access import user_of
from api.errors import ApiError, invalid
from api.models import Receipt

HEADER = "Idempotency-Key"
REPLAYED = "Idempotent-Replayed"
KEY = re.compile(r"^[!-~]{1,255}$")
KEPT_FOR = timedelta(days=30)


def once(request: HttpRequest, act: Callable[[], Response]) -> Response:
    """Does a request once for each key, and replays its answer after that.

    Call this in a transaction, so that a refusal leaves the key free for a corrected request. The
    receipt is written first, so a simultaneous repeat waits on its unique index and then finds it.
    """
    key, user = request.headers.get(HEADER), user_of(request)
    if key is None:
        return act()
    if not KEY.fullmatch(key):
        raise invalid(HEADER, "Use 1 to 255 ASCII characters with no spaces, such as a UUID.")
    digest = hashlib.sha256(request.path.encode() + b"\n" + request.body).hexdigest()
    held = list(user.memberships.values_list("pk", flat=True))
    Receipt.objects.filter(user=user, created__lt=timezone.now() - KEPT_FOR).delete()
    receipt, new = Receipt.objects.get_or_create(
        user=user, key=key, defaults={"request": digest, "memberships": held}
    )
    if new:
        response = act()
        receipt.status = response.status_code
        receipt.answer = JSONRenderer().render(response.data).decode()
        receipt.save()
        return response
    if receipt.request != digest:
        raise ApiError(422, "key_reused", f"This {HEADER} was used for a different request.")
    if not set(receipt.memberships) <= set(held):
        raise PermissionDenied("This request was done, but you have since lost a role.")
    answer = json.loads(receipt.answer) if receipt.answer else None
    return Response(answer, receipt.status, headers={REPLAYED: "true"})
