"""What each release stored: invented data, under throwaway keys that protect nothing."""

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class ReleasedSet:
    folder: Path

    @property
    def backup(self):
        return self.folder / "backup-with-throwaway-keys.zip"

    @property
    def report(self):
        return self.folder / "report.pdf"

    @property
    def expected(self):
        return json.loads((self.folder / "expected.json").read_text())


def released_sets():
    """Oldest first."""
    folders = [each.parent for each in Path(__file__).parent.glob("*/expected.json")]
    folders.sort(key=lambda folder: [int(part) for part in folder.name.split(".")[:3]])
    return [ReleasedSet(folder) for folder in folders]
