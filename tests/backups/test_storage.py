import errno
import io
import os
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.base import ContentFile, File

from config.local_storage import LocalStorage
from config.storage import storages


@pytest.fixture
def storage(tmp_path):
    return LocalStorage(tmp_path)


def test_a_write_that_fails_is_never_seen_and_leaves_nothing(storage, tmp_path):
    seen = []

    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell():
                seen.append(storage.listdir("reports"))
                raise OSError(errno.ENOSPC, "No space left")
            return super().read(size)

    with pytest.raises(OSError, match="No space"):
        storage.save("reports/1.pdf", File(Failing(bytes(200_000))))
    assert seen == [([], [])]
    assert list((tmp_path / "reports").iterdir()) == []


def test_a_name_taken_during_the_write_is_not_overwritten(storage, tmp_path):
    class Overtaken(ContentFile):
        def chunks(self):
            (tmp_path / "1.pdf").write_bytes(b"first")
            return super().chunks()

    name = storage.save("1.pdf", Overtaken(b"second"))
    assert {each.name: each.read_bytes() for each in tmp_path.iterdir()} == {
        "1.pdf": b"first",
        name: b"second",
    }


def test_the_file_and_each_new_name_are_synced_before_save_returns(storage, tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_ino))
    storage.save("reports/1.pdf", ContentFile(b"whole"))
    assert synced == [(tmp_path / each).stat().st_ino for each in ("", "reports/1.pdf", "reports")]


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"ENDPOINT": "http://127.0.0.1:1"}, "but not FLUEBOOK_S3_BUCKET"),
        ({"BUCKET": "b", "ACCESS_KEY": "dummy"}, "go together"),
        ({"BUCKET": "b", "ENDPOINT": "127.0.0.1:1"}, "ENDPOINT must be an http"),
    ],
)
def test_half_made_bucket_settings(monkeypatch, variables, cause):
    for name, value in variables.items():
        monkeypatch.setenv(f"FLUEBOOK_S3_{name}", value)
    with pytest.raises(ImproperlyConfigured, match=cause):
        storages()


def test_a_bucket_without_its_library(monkeypatch):
    monkeypatch.setenv("FLUEBOOK_S3_BUCKET", "b")
    monkeypatch.setitem(sys.modules, "storages", None)
    with pytest.raises(ImproperlyConfigured, match="`s3` extra"):
        storages()
