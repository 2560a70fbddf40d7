import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


@contextmanager
def holding_home(*, alone: bool = False) -> Iterator[None]:
    """Locks the home folder. Sites and workers share the lock, and a restore holds it alone."""
    with open(settings.FLUEBOOK_HOME / "lock", "a+") as file:
        try:
            fcntl.flock(file, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except BlockingIOError:
            holder, advice = ("Fluebook", "Stop it") if alone else ("A restore", "Let it finish")
            raise ImproperlyConfigured(
                f"{holder} is running in {settings.FLUEBOOK_HOME}. {advice} first."
            ) from None
        yield
