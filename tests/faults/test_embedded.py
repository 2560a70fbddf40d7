"""Faults in the embedded set-up: `fluebook serve` and its own workers, on SQLite and files."""

import shutil
import signal
from pathlib import Path

import pytest

from tests.faults.job import Job
from tests.faults.stack import Stack, frozen, signal_all
from tests.services import wait_for


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("embedded")) as stack:
        # With no worker yet, which would take the seed's jobs from it.
        stack.serve("--no-worker")
        stack.seed(4)
        stack.stop("web")
        stack.serve()
        yield stack


def arguments_of(pid):
    """None are left to a process that has ended."""
    try:
        return Path(f"/proc/{pid}/cmdline").read_text().split("\0")[:-1]
    except (FileNotFoundError, ProcessLookupError):
        return []


def worker(stack, lane):
    return wait_for(lambda: [pid for pid in stack.family("web") if lane in arguments_of(pid)])


def test_calculations_pass_a_stuck_signature_whose_worker_is_then_killed(stack, job):
    other = Job(stack)
    with stack.gate.holding(job.sign), frozen(signing := worker(stack, "slow")):
        other.edit()
        other.assert_recalculated()
        signal_all(signing, signal.SIGKILL)
        job.assert_not_issued()
    job.assert_issued_once()


def test_serve_killed_while_signing_leaves_no_worker_behind(stack, job):
    with stack.gate.holding(job.sign):
        quick, slow = worker(stack, "quick"), worker(stack, "slow")
        signal_all([stack.processes["web"].pid, *slow], signal.SIGKILL)
        stack.stop("web")
    wait_for(lambda: not any(map(arguments_of, quick)))
    stack.start("web")
    wait_for(stack.health)
    job.assert_issued_once()


def test_the_brokers_files_are_lost_and_damaged(stack, job):
    queue = stack.home / "broker" / "queue"
    wait_for(lambda: stack.health("?workers"))
    with frozen(calculating := worker(stack, "quick")):
        shutil.rmtree(queue.parent, ignore_errors=True)
        job.edit()
        wait_for(lambda: any("run_job" in each.read_text() for each in queue.glob("*.msg")))
        for message in queue.glob("*.fluebook.msg"):
            message.write_bytes(message.read_bytes()[:100])
        for number, content in enumerate((b"", b"\xff\x00", b"[]", b'{"body": "?"}')):
            (queue / f"{number}.fluebook.msg").write_bytes(content)
    job.assert_recalculated()
    assert worker(stack, "quick") == calculating
    assert list(queue.glob("?.fluebook.msg")) == []
