"""The three installations, each made when a part first needs it."""

import os
import shutil
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

import psycopg
from django.core.management import call_command
from django.db import connection

from benchmarks.load.firm import Firm
from benchmarks.load.installation import Installation
from tests import services

SMALL, LARGE = 2_000, 20_000


def _found() -> Firm:
    call_command("migrate", verbosity=0)
    firm = Firm()
    firm.sign_for_a_client(facilities=5, years=3)
    firm.grow_to(SMALL)
    return firm


def _finish(firm: Firm, runs: int) -> None:
    # Checking each foreign key takes most of the time, and the first copies were checked.
    _on_postgres("SET session_replication_role = replica")
    firm.grow_to(runs)
    _on_postgres("RESET session_replication_role")
    _on_postgres("VACUUM ANALYZE")  # as autovacuum would have, over the years
    firm.begin_work()
    firm.add_waiting(21)


def _on_postgres(statement: str) -> None:
    if connection.vendor == "postgresql":
        connection.cursor().execute(statement)


class Installations:
    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self._folder, self._stack = folder, stack

    @cached_property
    def on_postgres(self) -> tuple[Installation, Installation]:
        """The small firm and the large, in two databases of one server."""
        server, serving = self._stack.enter_context(services.postgres_cluster())
        with serving(), psycopg.connect(server, autocommit=True) as admin:
            admin.execute("CREATE DATABASE small")
            small = self._installation("small", server)
            firm = small.call(_found)
            admin.execute("CREATE DATABASE large TEMPLATE small")
            shutil.copytree(small.folder, self._folder / "large")
            large = self._installation("large", server)
            for started in (small.start(_finish, firm, SMALL), large.start(_finish, firm, LARGE)):
                started.result()
            admin.execute("CHECKPOINT")
        os.sync()
        self._stack.enter_context(serving("-c", "fsync=on"))
        return small, large

    @cached_property
    def embedded(self) -> Installation:
        installation = Installation(self._folder / "embedded", self._stack)
        installation.call(_finish, installation.call(_found), SMALL)
        return installation

    def _installation(self, name: str, server: str) -> Installation:
        url = f"{server.rpartition('/')[0]}/{name}"
        return Installation(self._folder / name, self._stack, url)
