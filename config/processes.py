"""The long-running commands: web server, worker and beat."""

import argparse
import gc
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module

import waitress
from django.conf import settings
from django.core.management import call_command
from django.db import OperationalError, connection, connections

from accounts.models import Organisation, SetupToken
from config.backups import keys
from config.celery import app
from core.broker import QUEUES

LARGEST_REQUEST = 64 * 2**20

_QUIET_WORKER = ["--quiet", "worker", "--loglevel=WARNING", "--without-gossip", "--without-mingle"]
_MIGRATION_LOCK = 0x464C5545

logger = logging.getLogger(__name__)


def run(options: argparse.Namespace) -> None:
    if options.command == "worker":
        _work(options)
    elif options.command == "beat":
        app.start(["--quiet", "beat", "--loglevel=WARNING"])
    else:
        _serve(options)


def _work(options: argparse.Namespace) -> None:
    connections.close_all()
    queues = QUEUES[options.only] if options.only else ",".join(QUEUES.values())
    if options.embedded:
        threading.Thread(target=_stop_when_parent_goes, daemon=True).start()
    pool = "--pool=solo" if options.embedded else f"--concurrency={options.concurrency}"
    app.start([*_QUIET_WORKER, "--without-heartbeat", f"--queues={queues}", pool])


def _stop_when_parent_goes() -> None:
    """The parent holds our standard input open, so it closes even if the parent is killed."""
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)


def _serve(options: argparse.Namespace) -> None:
    from config.wsgi import application

    listener = _listen(options.host, options.port)
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(options.host, options.host)
    host = f"[{host}]" if ":" in host else host
    settings.ALLOWED_HOSTS.append(host)
    address = settings.PUBLIC_URL or f"http://{host}:{listener.getsockname()[1]}"
    _migrate()
    keys.agree_with_database()
    notes = _demo_notes(address) if options.command == "demo" else _setup_notes(address)
    connections.close_all()

    _set_code_aside()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with nullcontext() if getattr(options, "no_worker", False) else _own_workers():
        print(f"Fluebook is at {address}", f"Data is in {settings.FLUEBOOK_HOME}", sep="\n")
        print(*notes, sep="\n", flush=True)
        waitress.serve(
            application,
            sockets=[listener],
            threads=8,
            url_scheme=address.partition(":")[0],
            max_request_body_size=LARGEST_REQUEST,
            _quiet=True,
            **settings.PROXY_OPTIONS,
        )


def _set_code_aside() -> None:
    """Imports the whole site, and exempts those objects from garbage collection.

    Otherwise each full collection would scan them all, and stall a request.
    """
    import_module(settings.ROOT_URLCONF)
    gc.collect()
    gc.freeze()


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        sys.exit(f"fluebook: cannot listen on {host}:{port}: {error.strerror}. Try another --port.")


def _migrate() -> None:
    try:
        if connection.vendor == "postgresql":
            # Web processes that start together take turns; closing the connection frees the lock.
            connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        sys.exit(f"fluebook: the database cannot be reached: {error}")


def _setup_notes(address: str) -> list[str]:
    if Organisation.objects.exists():
        return []
    token = SetupToken.issue(first=True)
    return ["", f"To set up your firm, open {address}/setup/ and give this one-time token:", token]


def _demo_notes(address: str) -> list[str]:
    from config.demo.install import DemoError, install

    try:
        logins = install(address)
    except DemoError as error:
        sys.exit(f"fluebook: {error}")
    return ["", *(f"  {role:12}{email:32}{password}" for role, email, password in logins)]


@contextmanager
def _own_workers() -> Iterator[None]:
    """Keep a worker alive for each queue."""
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep_worker, args=(lane, stopping)) for lane in QUEUES]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopping.set()
        for keeper in keepers:
            keeper.join()


def _keep_worker(lane: str, stopping: threading.Event) -> None:
    command = [sys.executable, "-m", "fluebook", "worker", "--embedded", "--only", lane]
    while not stopping.is_set():
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as worker:
            while not stopping.wait(1) and worker.poll() is None:
                pass
        if not stopping.is_set():
            logger.warning("Restarting the %s worker, which ended with %s", lane, worker.returncode)
