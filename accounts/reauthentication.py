"""Asking a user who is already logged in to prove it again, as before a signature."""

from accounts import attempts, two_factor
from accounts.models import Organisation, User
from core.history import Refused


class NotConfirmed(Refused):
    """`field` is "password" or "code" if that one was wrong, and otherwise None."""

    def __init__(self, message: str, field: str | None = None) -> None:
        self.field = field
        super().__init__(message)


def confirm(user: User, password: str, code: str, firm_id: int | None) -> None:
    """`firm_id` is the firm for which the user signs. Raises `NotConfirmed` or `TooOften`.

    Call this outside any transaction that a refusal rolls back, so that a wrong guess is counted.
    """
    has_two_factor = two_factor.is_on(user)
    if not has_two_factor and (lack := two_factor_rule(firm_id)):
        raise NotConfirmed(lack)
    confirm_password(user, password)
    if has_two_factor:
        try:
            two_factor.spend(user, code)
        except two_factor.WrongCode as wrong:
            raise NotConfirmed(str(wrong), "code") from None


def confirm_password(user: User, password: str) -> None:
    attempt = attempts.Try((attempts.PASSWORD_AGAIN, user.pk))
    if not user.check_password(password):
        raise NotConfirmed("That is not your password.", "password")
    attempt.forget()


def two_factor_rule(firm_id: int | None) -> str:
    """What to tell a signatory who has no second factor, if the firm asks for one."""
    firm = Organisation.objects.filter(pk=firm_id or 0, signing_needs_two_factor=True).first()
    if firm is None:
        return ""
    return f"{firm} requires two-factor of its signatories. Turn it on at your account page first."
