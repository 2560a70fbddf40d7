import argparse
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.api_campaign.running import campaign
from tests.services import postgres

ROLES = ("everyone", "technician", "analyst", "viewer", "outsider")

parser = argparse.ArgumentParser(epilog="Other options go to `schemathesis run`.")
parser.add_argument("--roles", nargs="+", default=ROLES)
parser.add_argument("--postgres", action="store_true", help="start one, in place of SQLite")
given, options = parser.parse_known_args()
failed = False
with ExitStack() as stack:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fluebook-campaign-")))
    variables = {"DATABASE_URL": stack.enter_context(postgres())} if given.postgres else {}
    for role, run in campaign(folder, given.roles, options, **variables):
        print(f"As {role}:\n{run.stdout}{run.stderr}", flush=True)
        failed |= run.returncode != 0
sys.exit(failed)
