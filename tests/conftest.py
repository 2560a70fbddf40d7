import gc
import io
from functools import cache

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from django.db.backends.base.operations import BaseDatabaseOperations

from config.backups import triggers

_one_key = cache(rsa.generate_private_key)


def pytest_collection_finish():
    """Thousands of collected tests would otherwise be walked by every full collection."""
    gc.freeze()
    gc.set_threshold(50_000)


def _blank_pdf(*_, **__):
    writer, written = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(written)
    return written.getvalue()


@pytest.fixture
def quick_pdfs(monkeypatch):
    """For tests of the workflow that never open a PDF: one blank page, and a key made once."""
    monkeypatch.setattr("reports.drafting.render", _blank_pdf)
    monkeypatch.setattr("reports.keys.rsa.generate_private_key", _one_key)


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
