"""Real servers of the tests' own, on loopback, in folders that are thrown away."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

ROOT = Path(__file__).parent.parent
FLUEBOOK = str(Path(sys.executable).parent / "fluebook")


def program(*names):
    """CI must have every program; elsewhere, a test that lacks one is skipped."""
    folders = [os.environ["PATH"], *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin")))]
    for name in filter(None, names):
        if found := shutil.which(name, path=os.pathsep.join(folders)):
            return found
    lack = pytest.fail if os.environ.get("CI") else pytest.skip
    return lack(f"{names[-1]} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    deadline, failure = time.monotonic() + seconds, None
    while time.monotonic() < deadline:
        try:
            if found := condition():
                return found
        except (OSError, psycopg.OperationalError) as error:
            failure = error
        time.sleep(0.1)
    raise TimeoutError(f"Still not so after {seconds} s") from failure


@contextmanager
def running(command, log, stop=signal.SIGTERM, **options):
    with open(log, "a") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        yield process
    finally:
        process.send_signal(stop)
        try:
            process.wait(60)
        finally:
            process.kill()


@contextmanager
def postgres():
    with postgres_cluster() as (url, serving), serving():
        yield url


@contextmanager
def postgres_cluster():
    """Yields its URL, and a context in which it is served. That can be entered again."""
    initdb = Path(program("initdb"))
    with tempfile.TemporaryDirectory(prefix="fluebook-postgres-") as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:  # Postgres refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        data, port = f"{folder}/data", free_port()
        create = [
            initdb,
            "-D",
            data,
            "-U",
            "fluebook",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--locale=C",
            "-N",
        ]
        subprocess.run(create, check=True, capture_output=True, **options)
        start = [
            initdb.with_name("postgres"),
            "-D",
            data,
            "-F",
            "-h",
            "127.0.0.1",
            "-p",
            str(port),
            "-k",
            "",
        ]
        url = f"postgres://fluebook@127.0.0.1:{port}/postgres"

        @contextmanager
        def serving(*settings):
            with running([*start, *settings], f"{folder}/log", signal.SIGINT, **options) as process:
                wait_for(lambda: psycopg.connect(url)).close()
                yield process

        yield url, serving


@contextmanager
def redis(port):
    with tempfile.TemporaryDirectory(prefix="fluebook-redis-") as folder:
        command = [
            program("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            str(port),
            "--save",
            "",
        ]
        with running(command, f"{folder}/log", cwd=folder) as process:
            wait_for(lambda: socket.create_connection(("127.0.0.1", port))).close()
            yield process


def environment(home, **variables):
    ours = ("DJANGO_", "FLUEBOOK_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"FLUEBOOK_HOME": str(home)} | variables


def fetch(address):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as response:
        return response.read().decode()


@contextmanager
def site(command, folder, **variables):
    """Runs `fluebook serve` or `demo` in `folder`. Yields its address and what it printed."""
    port, log = free_port(), folder / "console.log"
    log.unlink(missing_ok=True)
    address, env = f"http://127.0.0.1:{port}", environment(folder / "home", **variables)
    with running([*command, "--port", str(port)], log, env=env, cwd=folder) as process:
        wait_for(lambda: process.poll() is not None or fetch(f"{address}/healthz"), 300)
        assert process.poll() is None, log.read_text()
        yield address, log.read_text()
    assert "Traceback" not in log.read_text(), log.read_text()
