"""An installation of real processes, any of which a test can kill, freeze and start again."""

import json
import os
import signal
import sqlite3
import subprocess
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psycopg
import requests

from tests.faults.neighbours import Gate, mail_server
from tests.services import FLUEBOOK, ROOT, environment, free_port, running, wait_for
from tests.timestamps import timestamp_authority


def family_of(pid):
    """A process of ours and its descendants."""
    found = [pid]
    with suppress(FileNotFoundError, ProcessLookupError):
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                found += family_of(int(child))
    return found


def signal_all(pids, number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


@contextmanager
def frozen(pids):
    signal_all(pids, signal.SIGSTOP)
    try:
        yield
    finally:
        signal_all(pids, signal.SIGCONT)


class Stack(ExitStack):
    def __init__(self, folder, **variables):
        super().__init__()
        self.folder, self.home, self.port = folder, folder / "home", free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.gate, self.processes = Gate(), {}
        self._starters, self._contexts = {}, {}
        authority = self.enter_context(timestamp_authority(answer=self.gate.answer))
        mail_port, self.mail = self.enter_context(mail_server())
        self.env = environment(
            self.home,
            FLUEBOOK_SWEEP_SECONDS="1",
            FLUEBOOK_TIMESTAMP_URL=authority,
            FLUEBOOK_SMTP_HOST="127.0.0.1",
            FLUEBOOK_SMTP_PORT=str(mail_port),
            **variables,
        )

    def command(self, *arguments, **variables):
        log = self.folder / f"{arguments[0]}.log"
        return lambda: running([FLUEBOOK, *arguments], log, env=self.env | variables)

    def add(self, name, starter):
        """`starter` makes a context that yields a process."""
        self._starters[name], self._contexts[name] = starter, self.enter_context(ExitStack())
        self.start(name)

    def serve(self, *options):
        self.add("web", self.command("serve", "--port", str(self.port), *options))
        wait_for(self.health)

    def seed(self, count):
        path = self.folder / "seed.json"
        script = f"from tests.faults.seed import seed; seed({count}, {str(path)!r})"
        env = self.env | {"PYTHONPATH": str(ROOT)}
        subprocess.run([FLUEBOOK, "shell", "-v0", "-c", script], env=env, check=True)
        seeded = json.loads(path.read_text())
        self.sessions, self.unused_jobs = seeded["sessions"], seeded["jobs"]

    def start(self, name, starter=None):
        self.processes[name] = self._contexts[name].enter_context(
            (starter or self._starters[name])()
        )

    def stop(self, name):
        self._contexts[name].close()
        del self.processes[name]

    def remove(self, name):
        self.stop(name)
        del self._starters[name]

    def kill(self, name):
        signal_all(self.family(name), signal.SIGKILL)
        self.stop(name)

    def family(self, name):
        return family_of(self.processes[name].pid)

    def start_all(self):
        for name in self._starters:
            if name not in self.processes:
                self.start(name)

    def connect(self):
        if url := self.env.get("DATABASE_URL"):
            return closing(psycopg.connect(url, autocommit=True))
        return closing(sqlite3.connect(self.home / "fluebook.sqlite3", timeout=60))

    def rows(self, query):
        with self.connect() as database:
            return database.execute(query).fetchall()

    @contextmanager
    def holding(self, table, start):
        """Calls `start`, and enters once some process is stuck halfway, writing to `table`."""
        with self.connect() as database:
            database.execute(f"BEGIN; LOCK TABLE {table} IN SHARE MODE")
            start()
            stuck = f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
            wait_for(lambda: self.rows(stuck))
            yield

    @contextmanager
    def without_store(self):
        """A file stands where the folder was, which stops even root."""
        files = self.home / "files"
        aside = files.rename(self.home / "files aside")
        files.touch()
        try:
            yield
        finally:
            files.unlink()
            aside.rename(files)

    def session(self, role=None):
        session = requests.Session()
        session.trust_env = False
        if role:
            session.cookies["sessionid"] = self.sessions[role]
        return session

    def health(self, query=""):
        return self.session().get(f"{self.address}/healthz{query}", timeout=120)

    def logs(self):
        logs = sorted(self.folder.glob("*.log"))
        return "\n".join(f"--- {log.name}\n{log.read_text()[-5000:]}" for log in logs)
