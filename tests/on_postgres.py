"""Runs pytest with its arguments against a Postgres started for the purpose."""

import os
import subprocess
import sys

import pytest

from tests.services import postgres

if __name__ == "__main__":
    try:
        with postgres() as url:
            env = os.environ | {"FLUEBOOK_TEST_DATABASE_URL": url}
            sys.exit(subprocess.call([sys.executable, "-m", "pytest", *sys.argv[1:]], env=env))
    except pytest.skip.Exception as reason:
        print(f"The tests on Postgres are skipped: {reason}.")
