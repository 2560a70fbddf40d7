"""Files that a command or a program names, which can be of any size, or endless."""

import errno
from pathlib import Path

from core.spreadsheets.limits import MEGABYTE


def read_within(path: Path, most_bytes: int) -> bytes:
    """Reads a file of at most `most_bytes`.

    A larger one raises OSError, as an unreadable one does.
    """
    limit = f"The file is over the limit of {most_bytes // MEGABYTE:,} MB"
    if path.stat().st_size > most_bytes:
        raise OSError(errno.EFBIG, limit)
    chunks, size = [], 0
    with path.open("rb") as file:
        while chunk := file.read(MEGABYTE):
            chunks.append(chunk)
            if (size := size + len(chunk)) > most_bytes:
                raise OSError(errno.EFBIG, limit)
    return b"".join(chunks)
