"""The installation's two keys, which every machine that uses its database must share."""

import hmac
import logging
import os
import secrets
import time
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection

from config.backups.models import KeyPrint
from core.whole_files import sync_folder, written_whole

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Key:
    name: str
    setting: str
    cost_of_change: str

    @property
    def variable(self) -> str:
        return f"FLUEBOOK_{self.setting}"

    @property
    def in_environment(self) -> bool:
        return bool(os.environ.get(self.variable))

    @property
    def file(self) -> Path:
        return Path(settings.FLUEBOOK_HOME, "keys", self.name)

    @property
    def value(self) -> str:
        return str(getattr(settings, self.setting))

    @property
    def digest(self) -> str:
        return hmac.new(self.value.encode(), b"fluebook key print", "sha256").hexdigest()

    def replace(self, value: str) -> Path:
        """Writes a new key. Returns where the old one is kept, as another database may need it."""
        kept = self.file.parent / "replaced" / f"{self.name}-{secrets.token_hex(4)}"
        kept.parent.mkdir(mode=0o700, exist_ok=True)
        os.link(self.file, kept)
        sync_folder(kept.parent)
        with written_whole(self.file) as file:
            file.write(value.encode())
        setattr(settings, self.setting, value)
        return kept


SECRET = Key("secret", "SECRET_KEY", "everyone must log in again")
VAULT = Key("vault", "VAULT_KEY", "signing keys and two-factor log-in must be set up again")
KEYS = (SECRET, VAULT)


def differing() -> list[Key]:
    recorded = dict(KeyPrint.objects.values_list("name", "digest"))
    return [key for key in KEYS if recorded.get(key.name, key.digest) != key.digest]


def refuse_if_different() -> None:
    complaints = [
        f"The {key.name} key in {key.variable if key.in_environment else key.file} is not the one "
        f"that this database is used with. Give every machine the same {key.variable}. If that "
        f"key is lost or is being replaced, run `fluebook adopt_key {key.name}`: "
        f"{key.cost_of_change}."
        for key in differing()
    ]
    if complaints:
        raise ImproperlyConfigured("\n".join(complaints))


def adopt(key: Key) -> None:
    KeyPrint.objects.update_or_create(name=key.name, defaults={"digest": key.digest})


def agree_with_database() -> None:
    """The first process to start records its keys. Waits for the database and its tables."""
    told = False
    while True:
        try:
            for key in KEYS:
                KeyPrint.objects.get_or_create(name=key.name, defaults={"digest": key.digest})
            refuse_if_different()
            return
        except DatabaseError as error:
            if not told:
                logger.warning("Waiting for the database to be up and migrated: %s", error)
            told = True
        finally:
            connection.close()
        time.sleep(1)
