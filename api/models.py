import secrets
from datetime import datetime

from django.db import models
from django.dispatch import receiver
from django.utils import timezone

from accounts.models import User, digest_of
from accounts.resetting import password_was_reset

# The prefix lets a person, or a scanner of leaked secrets, recognise a token.
_PREFIX = "fluebook_"


class Token(models.Model):
    """Acts as its user, with the roles that they hold at each request. Only a digest is stored."""

    user = models.ForeignKey(User, models.PROTECT, related_name="api_tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4, help_text="Its last characters, to know it by.")
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField(null=True)
    last_used = models.DateTimeField(null=True)
    revoked = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, user: User, name: str, expires: datetime | None = None) -> str:
        secret = _PREFIX + secrets.token_urlsafe(32)
        cls.objects.create(
            user=user, name=name, digest=digest_of(secret), ending=secret[-4:], expires=expires
        )
        return secret

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Token"]:
        return cls.objects.filter(user=user)

    @property
    def state(self) -> str:
        if self.revoked:
            return "revoked"
        return "expired" if self.expires and self.expires <= timezone.now() else "active"

    def revoke(self) -> None:
        Token.objects.filter(pk=self.pk, revoked=None).update(revoked=timezone.now())


@receiver(password_was_reset)
def _revoke_all(user: User, **_: object) -> None:
    """Revokes tokens at a password reset, as anyone with the old password could have made one."""
    Token.objects.filter(user=user, revoked=None).update(revoked=timezone.now())


class Receipt(models.Model):
    """The answer to a request with an Idempotency-Key, committed together with what it did."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=255)
    request = models.CharField(max_length=64, help_text="A digest of its path and body.")
    memberships = models.JSONField(help_text="Those that the user held.")
    status = models.PositiveSmallIntegerField(default=0)
    answer = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="answered_once")]
        indexes = [models.Index(fields=["user", "created"])]

    def __str__(self) -> str:
        return f"Receipt {self.key}"
