"""Makes this version's set, once, when it is released: `python -m tests.released`."""

import argparse
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import django

from methods import __version__
from tests.released import names
from tests.released.sets import ReleasedSet
from tests.services import ROOT, environment


def make(made):
    from django.core.management import call_command

    from config.backups import keys
    from config.backups.saving import back_up
    from tests.released import data_set

    call_command("migrate", verbosity=0)
    keys.agree_with_database()
    report, expected = data_set.build()
    with report.file.open() as file:
        made.report.write_bytes(file.read())
    (made.folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    (made.folder / "names.json").write_text(names.as_json(names.listed(ROOT)))
    manifest, amiss = back_up(made.backup)
    assert not amiss, amiss
    empty = [name for name, table in manifest.tables.items() if not table.rows]
    print("Tables with no rows:", ", ".join(empty))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replace", action="store_true", help="only if it is not yet released")
    folder = Path(__file__).parent / __version__
    if not parser.parse_args().replace and folder.exists():
        sys.exit(f"{folder} exists, and a released set never changes. Raise the version first.")
    with tempfile.TemporaryDirectory() as work:
        variables = environment(
            f"{work}/home",
            DJANGO_SETTINGS_MODULE="config.settings",
            FLUEBOOK_SECRET_KEY="throwaway-secret-key-published-with-the-tests",
            FLUEBOOK_VAULT_KEY="throwaway-vault-key-published-with-the-tests",
        )
        os.environ.clear()
        os.environ.update(variables)
        django.setup()
        draft = Path(work, "set")
        draft.mkdir()
        make(ReleasedSet(draft))
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(draft, folder)
    for file in sorted(folder.iterdir()):
        print(f"{file}: {file.stat().st_size:,} bytes")
