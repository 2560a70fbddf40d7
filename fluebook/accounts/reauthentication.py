"""Asking a user who is already logged in to prove it again, as before a signature."""

from fluebook.accounts.models import User
from fluebook.core.history import Refused


class NotConfirmed(Refused):
    """`field` is "password" or "code" if that one was wrong, and otherwise None."""

    def __init__(self, message: str, field: str | None = None) -> None:
        self.field = field
        super().__init__(message)


def confirm(user: User, password: str, code: str, firm_id: int | None) -> None:
    """`firm_id` is the firm for which the user signs.

    Call this outside any transaction that a refusal rolls back, so that a wrong guess is counted.
    """
    if not user.check_password(password):
        raise NotConfirmed("That is not your password.", "password")
