"""Where an installation keeps its data, and the secrets that it makes for itself."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def default_home(name: str = "fluebook") -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / name


def home() -> Path:
    path = Path(os.environ.get("FLUEBOOK_HOME") or default_home()).expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"FLUEBOOK_HOME {path} cannot be made: {error}") from None
    return path


def secret(variable: str, file: Path) -> str:
    """Reads a secret from the environment, or else from a file that is created on first use."""
    if value := os.environ.get(variable):
        if len(value) < 32:
            raise ImproperlyConfigured(f"{variable} must be at least 32 characters long.")
        return value
    if not file.exists():
        file.parent.mkdir(mode=0o700, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=file.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            # Linking is atomic and never replaces, so processes that start together agree.
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, file)
    return file.read_text().strip()


def whole_number(variable: str, default: int) -> int:
    text = os.environ.get(variable) or str(default)
    if not text.isdecimal():
        raise ImproperlyConfigured(f"{variable} must be a whole number, not “{text}”.")
    return int(text)


def web_address(variable: str) -> str:
    address = os.environ.get(variable, "").strip()
    with contextlib.suppress(ValueError):
        parts = urlsplit(address)
        if not address or (parts.scheme in ("http", "https") and parts.hostname):
            return address
    raise ImproperlyConfigured(f"{variable} must be an http:// or https:// address.")
