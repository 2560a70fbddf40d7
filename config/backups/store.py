"""The file store as a whole."""

from collections.abc import Iterator

from django.core.files.storage import default_storage

_PASSING = ".progress"


def stored_names(folder: str = "") -> Iterator[str]:
    """The names of all stored files, except the progress notes of imports."""
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in sorted(files) if not name.endswith(_PASSING))
    for name in sorted(folders):
        yield from stored_names(f"{folder}{name}/")
