"""Codes from an authenticator app (RFC 6238), and recovery codes for when that is lost."""

import re
import secrets

import pyotp
from cryptography.fernet import InvalidToken
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from accounts import attempts
from accounts.models import Authenticator, Organisation, RecoveryCode, User, digest_of
from accounts.roles import Can
from core.history import Refused, note
from core.vault import vault

RECOVERY_CODES = 10
_STEP_SECONDS = 30


class WrongCode(Refused):
    pass


def is_on(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


def firms_requiring(user: User) -> list[Organisation]:
    signs_for = user.where_can(Can.SIGN)
    return list(Organisation.objects.filter(pk__in=signs_for, signing_needs_two_factor=True))


def step_of(secret: str, code: str) -> int | None:
    """The 30-second time step of a code, or None. The device's clock may be one step out."""
    now, generator = int(timezone.now().timestamp()) // _STEP_SECONDS, pyotp.HOTP(secret)
    steps = (now + 1, now, now - 1)
    return next((s for s in steps if constant_time_compare(generator.at(s), _bare(code))), None)


@transaction.atomic
def turn_on(user: User, secret: str, step: int) -> list[str]:
    """Returns the new recovery codes. `step` is the time step of the code that tested the app."""
    sealed = vault().encrypt(secret.encode()).decode()
    authenticator = Authenticator.objects.create(user=user, sealed=sealed, last_step=step)
    user.end_sessions()
    note(user, "Two-factor", "turned on")
    return _new_recovery_codes(authenticator)


@transaction.atomic
def turn_off(user: User) -> None:
    Authenticator.objects.filter(user=user).delete()
    attempts.clear(attempts.CODES, user.pk)
    user.end_sessions()
    note(user, "Two-factor", "turned off")


@transaction.atomic
def replace_recovery_codes(user: User) -> list[str]:
    note(user, "Recovery codes", "replaced")
    return _new_recovery_codes(Authenticator.objects.select_for_update().get(user=user))


def spend(user: User, code: str) -> None:
    """Checks an app code or a recovery code, and uses it up."""
    if not (code := _bare(code)):
        raise WrongCode("Give the code from your authenticator app, or a recovery code.")
    attempt = attempts.Try(*((limit, user.pk) for limit in attempts.CODES))
    recovery = RecoveryCode.objects.filter(authenticator__user=user, digest=digest_of(code))
    if recovery.delete()[0]:
        note(user, "Recovery code", "used")
    else:
        _spend_app_code(user, code)
    attempt.forget()


def _spend_app_code(user: User, code: str) -> None:
    own = Authenticator.objects.filter(user=user)
    try:
        step = step_of(vault().decrypt(own.get().sealed).decode(), code)
    except Authenticator.DoesNotExist:
        raise WrongCode("Two-factor has just been turned off. Start again.") from None
    except InvalidToken:
        raise WrongCode(
            "Your app's codes cannot be checked, because the installation's vault key has "
            "changed. Use a recovery code."
        ) from None
    if step is None:
        raise WrongCode("That code is wrong. Check that your device's clock is right.")
    if not own.filter(last_step__lt=step).update(last_step=step):
        raise WrongCode("That code has been used. Wait for your app to show the next.")


def _new_recovery_codes(authenticator: Authenticator) -> list[str]:
    """Each code has 80 random bits, so an unsalted digest is enough to hide it."""
    codes = [secrets.token_hex(10) for _ in range(RECOVERY_CODES)]
    authenticator.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(authenticator=authenticator, digest=digest_of(code)) for code in codes
    )
    return ["-".join(re.findall(".{5}", code)) for code in codes]


def _bare(code: str) -> str:
    return re.sub(r"[^0-9a-z]", "", code.lower())
