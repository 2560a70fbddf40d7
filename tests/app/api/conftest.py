from functools import cache

import pytest

from tests.app.api.calling import Api


@pytest.fixture
def api(world):
    """The API as the world's user in a role."""
    return cache(lambda role: Api(world.users[role]))
