import pytest
from django.db.backends.base.operations import BaseDatabaseOperations

from fluebook.backups import triggers


@pytest.fixture(scope="session", autouse=True)
def _flush_without_triggers():
    """Django empties the tables after a transactional test, and then has the triggers put back."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded(operations, statements):
        triggers._remove()
        flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded)
        yield
