from datetime import timedelta

from django.utils import timezone
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from accounts.models import User, digest_of
from accounts.roles import Can
from api.models import Token

# Noting every use of a token would turn each read into a database write.
NOTE_USE_EVERY = timedelta(minutes=1)


class TokenAuthentication(BaseAuthentication):
    """Accepts only tokens. Sessions are ignored, so another site cannot forge a request."""

    def authenticate(self, request: Request) -> tuple[User, Token]:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.lower() not in ("bearer", "token") or not secret:
            raise AuthenticationFailed(
                "Send a token as “Authorization: Bearer TOKEN”. Make one at /accounts/tokens/."
            )
        tokens = Token.objects.filter(digest=digest_of(secret))
        token = tokens.select_related("user").first()
        if token is None:
            raise AuthenticationFailed("This token is not known.")
        if token.state != "active":
            raise AuthenticationFailed(f"This token is {token.state}.")
        if not any(token.user.can_anywhere(ability) for ability in Can):
            raise AuthenticationFailed("This token's user is no longer a member of anything.")
        now = timezone.now()
        if token.last_used is None or now - token.last_used > NOTE_USE_EVERY:
            tokens.update(last_used=now)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="Fluebook"'
