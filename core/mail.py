import logging
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import send_mail

logger = logging.getLogger(__name__)


def send_quietly(subject: str, body: str, addresses: Sequence[str]) -> bool:
    """Mail is a courtesy: whatever it says is also on a page, so a failure stops nothing."""
    if not settings.EMAIL_HOST:
        return False
    try:
        return bool(send_mail(" ".join(subject.split()), body, None, list(addresses)))
    except OSError as error:
        logger.warning("“%s” could not be mailed: %s", subject, error)
        return False
