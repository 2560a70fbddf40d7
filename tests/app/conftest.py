import pytest

from tests.app.world import World


@pytest.fixture
def world(db):
    return World()


@pytest.fixture
def live_world(transactional_db):
    """For tests whose threads must see each other's commits."""
    return World()
