import os
from pathlib import Path
from typing import Any

from django.core.files.base import File
from django.core.files.storage import FileSystemStorage

from core.whole_files import UNFINISHED, sync_folder, written_whole


class LocalStorage(FileSystemStorage):
    """Storage whose files appear whole or not at all, and are on the disk when `save` returns."""

    def _save(self, name: str, content: "File[Any]") -> str:
        _make_folder(Path(self.path(name)).parent)
        while True:
            try:
                with written_whole(Path(self.path(name)), replace=False) as file:
                    if self.file_permissions_mode is not None:
                        os.fchmod(file.fileno(), self.file_permissions_mode)
                    for chunk in content.chunks():
                        file.write(chunk.encode() if isinstance(chunk, str) else chunk)
            except FileExistsError:
                name = self.get_available_name(name)
            else:
                return name

    def listdir(self, path: str) -> tuple[list[str], list[str]]:
        folders, files = super().listdir(path)
        return folders, [name for name in files if not name.startswith(UNFINISHED)]


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)
