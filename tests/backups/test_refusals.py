"""Each refusal names its cause, and leaves things as they were."""

import hashlib
import json
import resource
import sqlite3
import zipfile
from contextlib import closing

import psycopg
import pytest

from config.backups import restoring
from config.backups.errors import BackupError
from tests.backups.installations import Installation

USERS = "tables/accounts_user.jsonl"


def rewritten(backup, path, members=None, listed=True, **facts):
    """A copy with other members (None removes one), which the manifest vouches for if `listed`."""
    with zipfile.ZipFile(backup) as original:
        contents = {name: original.read(name) for name in original.namelist()} | (members or {})
    contents = {name: content for name, content in contents.items() if content is not None}
    manifest = json.loads(contents.pop("manifest.json")) | facts
    if listed:
        manifest["members"] = {
            name: {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}
            for name, content in contents.items()
        }
    with zipfile.ZipFile(path, "w") as copy:
        for name, content in (contents | {"manifest.json": json.dumps(manifest)}).items():
            copy.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"members": {USERS: b"[]\n"}, "listed": False}, "user.jsonl does not match its checksum"),
        ({"members": {USERS: None}, "listed": False}, "it lacks tables/accounts_user"),
        ({"members": {USERS: None}}, "it lacks tables/accounts_user"),
        ({"members": {"keys/vault": None}}, "it lacks the vault key"),
        ({"members": {"files/more": b""}, "listed": False}, "more than its manifest lists"),
        ({"members": {"files/../keys/vault": b"x"}}, "unsafe path"),
        ({"members": {"files//tmp/x": b"x"}}, "unsafe path"),
        ({"members": {"files/..\\x": b"x"}}, "unsafe path"),
        ({"members": {"/tmp/x": b"x"}}, "unsafe path"),
        ({"version": "999.0.0"}, r"newer Fluebook \(999.0.0\)"),
        ({"format": 999, "tables": "in another shape"}, "newer Fluebook"),
        ({"migrations": [["core", "9999_future"]]}, "newer Fluebook"),
        ({"migrations": [["contenttypes", "0001_initial"]]}, "not those of its migrations"),
        ({"made": "yesterday"}, "its manifest cannot be read"),
    ],
)
def test_an_unsound_archive(newest, tmp_path, change, cause):
    with pytest.raises(BackupError, match=cause):
        restoring.check(rewritten(newest.backup, tmp_path / "changed.zip", **change))


def test_an_archive_cut_short_or_with_a_bit_flipped_in_any_member(newest, tmp_path):
    whole, path = newest.backup.read_bytes(), tmp_path / "damaged.zip"
    assert restoring.check(newest.backup).files
    for length in (0, 100, len(whole) // 2, len(whole) - 1):
        path.write_bytes(whole[:length])
        with pytest.raises(BackupError, match="cut short"):
            restoring.check(path)
    with zipfile.ZipFile(newest.backup) as archive:
        entries = [each for each in archive.infolist() if each.compress_size > 100]
    for entry in entries:
        damaged = bytearray(whole)
        damaged[entry.header_offset + 30 + len(entry.filename) + entry.compress_size // 2] ^= 4
        path.write_bytes(damaged)
        with pytest.raises(BackupError, match="damaged"):
            restoring.check(path)


def contents_of(installation):
    files = (each for each in installation.home.rglob("*") if each.is_file())
    return {each: each.read_bytes() for each in files if each.parent != installation.home}


def users_in(installation):
    with closing(sqlite3.connect(installation.home / "fluebook.sqlite3")) as connection:
        return connection.execute("SELECT count(*) FROM accounts_user").fetchone()[0]


def test_nothing_is_replaced_and_no_failure_leaves_a_part_behind(newest, tmp_path):
    target, backup = Installation(tmp_path), tmp_path / "backups" / "new.zip"
    backup.parent.mkdir()
    assert "installation is empty" in target.run("backup", backup, status=2)
    before = contents_of(target)

    other_vault = Installation(tmp_path, FLUEBOOK_VAULT_KEY="another key " * 3)
    assert "not the backup's vault key" in other_vault.run("restore", newest.backup, status=2)

    # After the tables and all other files are in: a file cannot also be a folder.
    last = rewritten(newest.backup, tmp_path / "late.zip", {"files/z": b"", "files/z/z": b""})
    assert "could not be read or written" in target.run("restore", last, status=2)
    assert (contents_of(target), users_in(target)) == (before, 0)

    (stray := target.home / "files" / "stray").write_text("Another installation's.")
    assert "file store is not empty: it holds 'stray'" in target.run(
        "restore", newest.backup, status=2
    )
    stray.unlink()
    target.run("restore", newest.backup)
    restored = contents_of(target), users_in(target)
    assert "is not empty" in target.run("restore", newest.backup, status=2)
    assert (contents_of(target), users_in(target)) == restored
    assert set(before.values()) < set(restored[0].values())  # the keys that it had are kept

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    assert "File too large" in target.run("backup", backup, status=2, preexec_fn=small_disk)
    assert list(backup.parent.iterdir()) == []


def test_postgres_that_is_anothers_or_in_use_or_cannot_hold_a_value(newest, database, tmp_path):
    target = Installation(tmp_path, **database())
    url = target.variables["DATABASE_URL"]
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE TABLE payroll (id int)")
        assert "is not empty" in target.run("restore", newest.backup, status=2)
        connection.execute("DROP TABLE payroll")
        assert "Something else is connected" in target.run("restore", newest.backup, status=2)

    with zipfile.ZipFile(newest.backup) as archive:
        users = archive.read(USERS).replace(b"The viewer", b"long" * 100)  # SQLite allows it
    too_long = rewritten(newest.backup, tmp_path / "long.zip", {USERS: users})
    refusal = target.run("restore", too_long, status=2)
    assert all(words in refusal for words in ("accounts_user", "too long", "column name"))
    with psycopg.connect(url) as connection:
        assert connection.execute("SELECT count(*) FROM accounts_organisation").fetchone() == (0,)
