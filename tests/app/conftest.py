from inspect import signature

import pytest

from tests.app.replaying import afresh, replayed
from tests.app.world import World


@pytest.fixture
def world(db, request):
    """A test that patches the product, or commits, has its data built by the product each time."""
    # pytest-django gives every test `monkeypatch`, so only the test's own arguments tell.
    patches = "monkeypatch" in signature(request.function).parameters
    own = patches or not {"settings", "transactional_db"}.isdisjoint(request.fixturenames)
    return World(make=afresh if own else replayed)


@pytest.fixture
def live_world(transactional_db):
    """For tests whose threads must see each other's commits."""
    return World()
