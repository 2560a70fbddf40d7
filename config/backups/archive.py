"""The backup file: a ZIP with a manifest of checksums. See docs/operator/backups.md."""

import hashlib
import json
import re
import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from pydantic import AwareDatetime, BaseModel, ValidationError

from config.backups.errors import BackupError
from methods import __version__

FORMAT = 1
MANIFEST = "manifest.json"
TABLES, FILES, KEYS = "tables/", "files/", "keys/"
CHUNK = 2**20

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


class Member(BaseModel):
    size: int
    sha256: str


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int | None


class Manifest(BaseModel):
    format: int
    version: str
    made: AwareDatetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    members: dict[str, Member]

    @property
    def files(self) -> dict[str, Member]:
        """The stored files, by their names in storage."""
        stored = (name for name in self.members if name.startswith(FILES))
        return {name.removeprefix(FILES): self.members[name] for name in stored}

    @property
    def summary(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        return f"{rows:,} rows, {len(self.files):,} files and the keys"


def table_member(table: str) -> str:
    return f"{TABLES}{table}.jsonl"


def is_safe(name: str) -> bool:
    odd_part = any(part in ("", ".", "..") for part in name.split("/"))
    return name.isprintable() and "\\" not in name and not odd_part


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    while chunk := file.read(CHUNK):
        yield chunk


def measured(chunks: Iterable[bytes], copy: IO[bytes] | None = None) -> Member:
    digest, size = hashlib.sha256(), 0
    for chunk in chunks:
        digest.update(chunk)
        size += len(chunk)
        if copy:
            copy.write(chunk)
    return Member(size=size, sha256=digest.hexdigest())


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.members: dict[str, Member] = {}

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        entry = zipfile.ZipInfo(name, time.gmtime()[:6])
        # Stored files are mostly PDFs and JPEGs, which do not shrink.
        entry.compress_type = zipfile.ZIP_STORED if name.startswith(FILES) else zipfile.ZIP_DEFLATED
        with self._archive.open(entry, "w", force_zip64=True) as member:
            self.members[name] = measured(chunks, member)

    def finish(self, **facts: Any) -> Manifest:
        manifest = Manifest(format=FORMAT, version=__version__, members=self.members, **facts)
        self._archive.writestr(MANIFEST, manifest.model_dump_json(indent=1), zipfile.ZIP_DEFLATED)
        return manifest


class Reader:
    """Reads an archive. Creating one first checks every byte against the manifest."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.open = archive.open
        names = archive.namelist()
        if MANIFEST not in names:
            raise BackupError("This is not a Fluebook backup: it has no manifest.")
        self.manifest = manifest = _manifest_from(archive.read(MANIFEST))
        for name in (*names, *manifest.members):
            if not is_safe(name) or not (
                name == MANIFEST or name.startswith((TABLES, FILES, KEYS))
            ):
                raise BackupError(f"The backup holds an unsafe path: {name!r}.")
        wanted = {*manifest.members, *map(table_member, manifest.tables), MANIFEST}
        if lacking := wanted - set(names):
            raise _damaged(f"it lacks {min(lacking)}")
        if sorted(names) != sorted([*manifest.members, MANIFEST]):
            raise _damaged("it holds more than its manifest lists")
        for name, member in manifest.members.items():
            with archive.open(name) as content:
                if measured(chunks_of(content)) != member:
                    raise _damaged(f"{name} does not match its checksum")

    def key(self, name: str) -> str:
        if KEYS + name not in self.manifest.members:
            raise _damaged(f"it lacks the {name} key")
        with self.open(KEYS + name) as file:
            return file.read().decode()


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise BackupError(f"{path}: {error.strerror}.") from None
    with file:
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE:
            raise BackupError(f"{path} is cut short, or is not a Fluebook backup.") from None
        try:
            reader = Reader(archive)
        except _DAMAGE as error:
            raise _damaged(str(error) or "it ends too soon") from None
        yield reader


def _manifest_from(text: bytes) -> Manifest:
    """The version is read first, since a newer manifest may have another shape."""
    match json.loads(text):
        case {"format": int(form), "version": str(version)}:
            if form > FORMAT or _release(version) > _release(__version__):
                raise too_new(version)
    try:
        return Manifest.model_validate_json(text)
    except ValidationError:
        raise _damaged("its manifest cannot be read") from None


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def too_new(version: str) -> BackupError:
    return BackupError(
        f"The backup was made by a newer Fluebook ({version}) than this one ({__version__}). "
        "Upgrade, and then restore it."
    )


def _damaged(how: str) -> BackupError:
    return BackupError(f"The backup is damaged: {how}.")
