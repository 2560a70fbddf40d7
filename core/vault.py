import base64
import hashlib

from cryptography.fernet import Fernet
from django.conf import settings


def vault() -> Fernet:
    """The cipher for secrets in the database. Its key is kept outside the database."""
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(settings.VAULT_KEY.encode()).digest()))
