import base64
import hashlib

from cryptography.fernet import Fernet
from django.conf import settings


def vault() -> Fernet:
    """Encrypts the secrets that the database must hold, with a key that it does not."""
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(settings.VAULT_KEY.encode()).digest()))
