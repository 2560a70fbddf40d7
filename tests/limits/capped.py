"""Runs a function in a child process that the kernel stops if it takes too much."""

import math
import multiprocessing
import resource
from pathlib import Path

import pytest

_STATM = Path("/proc/self/statm")
# A child that waits for ever uses no CPU time. This many times its cap allows for a busy machine.
_STUCK_AFTER = 20


class OverTheCap(Exception):
    pass


def capped(function, *arguments, megabytes=400, seconds=10):
    """What it returns. The memory is on top of what the child starts with; the time is CPU time."""
    if not _STATM.exists():
        pytest.skip("Only Linux enforces a cap on memory.")
    forking = multiprocessing.get_context("fork")
    receiver, sender = forking.Pipe(duplex=False)

    def in_child():
        most = int(_STATM.read_text().split()[0]) * resource.getpagesize() + megabytes * 10**6
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(seconds),) * 2)
        try:
            sender.send((function(*arguments), None))
        except BaseException as error:
            sender.send((None, error if isinstance(error, MemoryError) else repr(error)[:2000]))

    child = forking.Process(target=in_child)
    child.start()
    sender.close()
    try:
        if not receiver.poll(_STUCK_AFTER * seconds):
            child.kill()
        result, error = receiver.recv()
    except EOFError:
        child.join()
        raise OverTheCap(f"The child was stopped: exit code {child.exitcode}.") from None
    finally:
        child.join()
        receiver.close()
    if isinstance(error, MemoryError):
        raise OverTheCap("The child ran out of memory.")
    assert error is None, error
    return result


def refusal(kind, function, *arguments, **caps):
    """The message of the `kind` of error that the function must raise."""

    def attempt():
        with pytest.raises(kind) as raised:
            function(*arguments)
        return str(raised.value)

    return capped(attempt, **caps)
