"""An installation of the benchmark's own: its processes, and a way to run code on its database."""

import multiprocessing
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import django

from tests import services

_COMMAND = [sys.executable, "-m", "benchmarks.load.site"]


def set_up_django(environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="config.settings")
    warnings.filterwarnings("ignore", "DSA is deprecated")  # raised by importing pyHanko
    django.setup()


def _and_disconnect(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    finally:
        django.db.connections.close_all()


class Installation:
    """With no `database_url`, it is the embedded set-up."""

    def __init__(self, folder: Path, stack: ExitStack, database_url: str = "") -> None:
        folder.mkdir(exist_ok=True)
        self.folder, self.home, self.embedded = folder, folder / "home", not database_url
        self._variables = {"PYTHONPATH": str(services.ROOT)}
        if database_url:
            port = services.free_port()
            stack.enter_context(services.redis(port))
            self._variables |= {
                "DATABASE_URL": database_url,
                "REDIS_URL": f"redis://127.0.0.1:{port}/0",
            }
        self._environment = services.environment(self.home, **self._variables)
        spawn = multiprocessing.get_context("spawn")
        self._inside = stack.enter_context(
            ProcessPoolExecutor(1, spawn, set_up_django, (self._environment,))
        )

    def start(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """In a process that has this installation's settings."""
        return self._inside.submit(_and_disconnect, function, *arguments)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self.start(function, *arguments).result()

    @contextmanager
    def site(self) -> Iterator[str]:
        """Yields its address. An embedded site brings its own worker."""
        command = [*_COMMAND, "serve", *(() if self.embedded else ("--no-worker",))]
        with services.site(command, self.folder, **self._variables) as (address, _):
            yield address

    @contextmanager
    def workers(self, **processes: int) -> Iterator[None]:
        """So many processes for each queue named."""
        log = self.folder / "worker.log"
        with ExitStack() as stack:
            for queue, count in processes.items():
                command = [services.FLUEBOOK, "worker", f"--only={queue}", f"--concurrency={count}"]
                stack.enter_context(services.running(command, log, env=self._environment))
            yield
        if "Traceback" in log.read_text():
            raise RuntimeError(log.read_text())
