import hashlib
import secrets
from datetime import datetime, timedelta
from functools import cached_property
from typing import ClassVar
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.roles import ROLES_OF, Can, Kind, Role
from core.archive import Archivable
from core.countries import COUNTRIES, Conventions, Country, Spelling, country_choices
from core.history import Tracked
from methods.quantities.kinds import System

TOKEN_LIFE = timedelta(days=14)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, email: str | None) -> "User":
        return self.get(email=(email or "").strip().lower())

    def create_user(self, email: str, name: str, password: str | None) -> "User":
        user = User(email=email.lower(), name=name)
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=150)
    session_salt = models.CharField(max_length=32, blank=True, editable=False)
    former_names = models.JSONField(
        default=list, editable=False, help_text="A list of [until when, name], oldest first."
    )

    USERNAME_FIELD = EMAIL_FIELD = "email"
    objects: ClassVar[UserManager] = UserManager()

    def __str__(self) -> str:
        return self.name

    def get_session_auth_hash(self) -> str:
        of_password = super().get_session_auth_hash()
        if not self.session_salt:
            return of_password
        return salted_hmac(self.session_salt, of_password, algorithm="sha256").hexdigest()

    def end_sessions(self) -> None:
        self.session_salt = secrets.token_hex(16)
        self.save(update_fields=["session_salt"])

    def name_at(self, moment: datetime) -> str:
        held = (name for until, name in self.former_names if moment < datetime.fromisoformat(until))
        return str(next(held, self.name))

    @cached_property
    def _roles(self) -> list[tuple[int, str, str]]:
        country = Coalesce("organisation__firm__country", "organisation__country")
        return list(self.memberships.values_list("organisation_id", "role", country))

    @property
    def conventions(self) -> Conventions:
        return Conventions.shared_by({country for _, _, country in self._roles})

    def where_can(self, ability: Can) -> set[int]:
        """The organisations in which this user has an ability."""
        return {organisation for organisation, role, _ in self._roles if role in ability.value}

    def can(self, ability: Can, organisation_id: int | None) -> bool:
        return organisation_id in self.where_can(ability)

    def can_anywhere(self, ability: Can) -> bool:
        return bool(self.where_can(ability))


class Organisation(Archivable):
    kind = models.CharField(max_length=10, choices=Kind)
    firm = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="partners",
        help_text="For a lab or a client: the firm that set it up and invites its people.",
    )
    name = models.CharField(max_length=150)
    address = models.TextField(max_length=500, blank=True)
    contact = models.CharField("telephone or e-mail", max_length=200, blank=True)
    timezone = models.CharField("time zone", max_length=64, default="UTC")
    signing_needs_two_factor = models.BooleanField(
        "Signatories must use two-factor to sign", default=False
    )
    country = models.CharField(
        max_length=10,
        choices=country_choices,
        blank=True,
        default="",
        help_text="Of a firm. Its labs and clients follow it.",
    )
    in_house = models.BooleanField("the firm's own lab", default=False)

    archive_kind = "client"

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["firm"], condition=models.Q(in_house=True), name="one_own_lab"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("organisation", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Organisation"]:
        firms = user.where_can(Can.READ)
        return cls.objects.filter(models.Q(pk__in=firms) | models.Q(firm__in=firms))

    def may_be_archived_by(self, user: User) -> bool:
        return self.kind == Kind.CLIENT and user.can(Can.PLAN, self.firm_id)

    def objection_to_archiving(self) -> str:
        if self.kind != Kind.CLIENT:
            return "Only a client can be archived."
        return " ".join(filter(None, (each.objection_to_archiving() for each in self.parts())))

    def parts(self) -> list[Archivable]:
        return list(self.facilities(manager="with_archived").all())

    @property
    def managed_by(self) -> int:
        return self.firm_id or self.pk

    @property
    def parent(self) -> "Organisation | None":
        return self.firm

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def own_lab(self) -> "Organisation | None":
        """Of a firm that weighs for itself."""
        return self.partners.filter(in_house=True).first()

    @property
    def home_country(self) -> Country | None:
        """None until the firm has chosen one."""
        return COUNTRIES.get((self.firm or self).country)

    @property
    def spelling(self) -> Spelling:
        return (self.home_country or Conventions()).spelling

    def system_or(self, otherwise: System) -> System:
        """The units of the firm's country, if it has chosen one."""
        return country.system if (country := self.home_country) else otherwise


class Membership(Tracked):
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=12, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "organisation", "role"], name="role_held_once")
        ]

    def __str__(self) -> str:
        return f"{self.user} as {self.role}"

    @property
    def history_subject(self) -> Organisation:
        return self.organisation


def digest_of(token: str) -> str:
    return hashlib.sha256(token.strip().encode()).hexdigest()


def _expiry() -> datetime:
    return timezone.now() + TOKEN_LIFE


class Invitation(Tracked):
    """Only the token's digest is stored, so its link can be shown just once.

    A lab's roles in an invitation to a firm are held in the firm's own lab.
    """

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="invitations")
    email = models.EmailField()
    roles = models.JSONField()
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField(default=_expiry)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    kept_out_of_history = ("digest",)

    def __str__(self) -> str:
        return f"Invitation of {self.email}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Invitation"]:
        return cls.objects.filter(organisation__in=Organisation.visible_to(user))

    @classmethod
    def issue(
        cls, organisation: Organisation, email: str, roles: list[str], by: User | None = None
    ) -> str:
        token = secrets.token_urlsafe(32)
        for earlier in organisation.invitations.filter(email=email):
            earlier.delete()
        cls(
            organisation=organisation, email=email, roles=roles, digest=digest_of(token), by=by
        ).save()
        return token

    @property
    def history_subject(self) -> Organisation:
        return self.organisation

    @property
    def expired(self) -> bool:
        return self.expires < timezone.now()

    def accept(self, user: User) -> None:
        self.delete()
        for role in self.roles:
            own = role in ROLES_OF[self.organisation.kind]
            if place := self.organisation if own else self.organisation.own_lab:
                Membership.objects.get_or_create(user=user, organisation=place, role=role)


class SetupToken(models.Model):
    """Lets its holder set up one firm. A `first` token lapses once any firm exists."""

    digest = models.CharField(max_length=64, unique=True)
    first = models.BooleanField()
    expires = models.DateTimeField(default=_expiry)

    def __str__(self) -> str:
        return f"Set-up token {self.pk}"

    @classmethod
    def issue(cls, *, first: bool) -> str:
        token = secrets.token_hex(16)
        cls.objects.create(digest=digest_of(token), first=first)
        return token

    @classmethod
    def live(cls) -> models.QuerySet["SetupToken"]:
        return cls.objects.filter(expires__gt=timezone.now())

    @classmethod
    def spend(cls, token: str) -> bool:
        spent, _ = cls.live().filter(digest=digest_of(token)).delete()
        if spent:
            cls.objects.filter(first=True).delete()
        return bool(spent)


class Authenticator(models.Model):
    """A user's second factor. Codes of time steps up to `last_step` cannot be used again."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    sealed = models.TextField(help_text="The shared secret, encrypted with the vault key.")
    last_step = models.BigIntegerField()

    def __str__(self) -> str:
        return f"Authenticator of {self.user}"


class RecoveryCode(models.Model):
    authenticator = models.ForeignKey(Authenticator, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Recovery code {self.pk}"


class Attempt(models.Model):
    """A wrong guess, or one that is still being judged. See `attempts`."""

    key = models.CharField(max_length=64, db_index=True)
    expires = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"Attempt {self.pk}"
