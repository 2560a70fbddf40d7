import io
from functools import cache

import pypdf
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.app.world import World

_one_key = cache(rsa.generate_private_key)


def _blank_pdf(*_, **__):
    writer, written = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(written)
    return written.getvalue()


@pytest.fixture
def world(db):
    return World()


@pytest.fixture
def live_world(transactional_db):
    """For tests whose threads must see each other's commits."""
    return World()


@pytest.fixture
def quick_pdfs(monkeypatch):
    """For tests of the workflow that never open a PDF: one blank page, and a key made once."""
    monkeypatch.setattr("fluebook.reports.drafting.render", _blank_pdf)
    monkeypatch.setattr("fluebook.reports.keys.rsa.generate_private_key", _one_key)
