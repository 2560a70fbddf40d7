import pytest

from tests.backups.installations import new_database
from tests.released.sets import released_sets
from tests.services import postgres


@pytest.fixture(scope="package")
def _postgres():
    with postgres() as url:
        yield url


@pytest.fixture
def database(_postgres):
    """Makes an empty Postgres database, and returns its variable."""
    return lambda: {"DATABASE_URL": new_database(_postgres)}


@pytest.fixture
def newest():
    return released_sets()[-1]
