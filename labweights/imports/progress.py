"""How far an import has got. It is kept in a file, as an open transaction's rows are unseen."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from labweights.imports.models import LogImport

Item = TypeVar("Item")

CHUNK = 500


class Progress:
    """Records an import's progress. Without an upload, as in a preview, it records nothing."""

    def __init__(self, upload: LogImport | None = None) -> None:
        self._upload = upload

    def show(self, step: str, done: int = 0, total: int = 0) -> None:
        if self._upload:
            with self._upload.file.storage.open(_name(self._upload), "w") as file:
                json.dump({"step": step, "done": done, "total": total}, file)

    def chunks(self, step: str, items: Sequence[Item]) -> Iterator[Sequence[Item]]:
        for start in range(0, len(items), CHUNK):
            self.show(step, start, len(items))
            yield items[start : start + CHUNK]


def progress_of(upload: LogImport) -> dict[str, str | int]:
    """The import's progress. It is empty before the job starts, and while its file is rewritten."""
    with suppress(OSError, ValueError), upload.file.storage.open(_name(upload)) as file:
        return dict(json.load(file))
    return {}


def forget(upload: LogImport) -> None:
    upload.file.storage.delete(_name(upload))


def _name(upload: LogImport) -> str:
    return f"{upload.file.name}.progress"
