"""`backup` and `restore`."""

import argparse
import signal
import sys

from django.db import Error as DatabaseFault

from config.backups import restoring, saving
from config.backups.errors import BackupError
from config.home_lock import holding_home
from core.outage_causes import outage_behind

AMISS, FAILED = 1, 2


def run(options: argparse.Namespace) -> int:
    """Returns the exit status."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))  # so that cleanup runs
    try:
        return _back_up(options) if options.command == "backup" else _restore(options)
    except BackupError as error:
        cause = str(error)
    except DatabaseFault as error:
        cause = f"The database failed: {error}"
    except OSError as error:
        cause = f"A file could not be read or written: {error}"
    except Exception as error:
        if not (outage := outage_behind(error)):
            raise
        cause = f"{outage} {error}"
    print(f"fluebook: {cause}", file=sys.stderr)
    return FAILED


def _back_up(options: argparse.Namespace) -> int:
    manifest, amiss = saving.back_up(options.file)
    print(f"{options.file} holds {manifest.summary}. Keep it as safe as the keys.")
    for fault in amiss:
        print(f"fluebook: warning: {fault}", file=sys.stderr)
    return AMISS if amiss else 0


def _restore(options: argparse.Namespace) -> int:
    notes: list[str] = []
    if options.check:
        manifest = restoring.check(options.file)
    else:
        with holding_home(alone=True):
            manifest, notes = restoring.restore(options.file)
    verb = "The backup is whole, with" if options.check else "Restored"
    print(f"{verb} {manifest.summary} as of {manifest.made:%Y-%m-%d %H:%M} UTC.", *notes, sep="\n")
    return 0
