import gc
import io
from functools import cache
from pathlib import Path

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from django.db.backends.base.operations import BaseDatabaseOperations

from config.backups import triggers

# Every test in these is a drill. Elsewhere, a drill carries the mark itself.
DRILLS = [
    Path(__file__).parent / each
    for each in (
        "backups/test_bucket.py",
        "backups/test_moving.py",
        "backups/test_refusals.py",
        "faults",
        "limits/test_pdfs_pictures_and_keys.py",
        "limits/test_tables.py",
        "limits/test_test_files.py",
        "system/test_accessibility.py",
        "system/test_api.py",
        "system/test_behind_a_proxy.py",
        "system/test_bench.py",
        "system/test_installed.py",
        "system/test_offline.py",
        "system/test_production.py",
        "system/test_protections.py",
        "system/test_story.py",
    )
]

_one_key = cache(rsa.generate_private_key)


def pytest_itemcollected(item):
    if item.path in DRILLS or item.path.parent in DRILLS:
        item.add_marker(pytest.mark.drill)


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
def quick_pdfs():
    """For tests of the workflow that never open a PDF: one blank page, and a key made once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reports.drafting.render", _blank_pdf)
        patch.setattr("reports.keys.rsa.generate_private_key", _one_key)
        yield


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
