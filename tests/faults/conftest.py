from pathlib import Path

import pytest

from tests.faults.job import Job
from tests.system import conftest as system

visit = system.visit


@pytest.fixture(scope="package", autouse=True)
def _on_linux():
    if not any(Path("/proc/self/task").glob("*/children")):
        pytest.skip("these tests find their workers' processes in /proc")


@pytest.fixture
def job(stack):
    """A programme of the test's own. Whatever the test stopped is started again after it."""
    yield Job(stack)
    print(stack.logs())
    stack.gate.broken = False
    stack.start_all()
