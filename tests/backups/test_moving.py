"""Backup and restore by the real commands, between SQLite and Postgres."""

import stat

from tests.backups.installations import Installation


def test_an_installation_moves_to_postgres_and_back_unchanged(newest, database, tmp_path):
    first = Installation(tmp_path / "first")
    first.run("restore", newest.backup)
    deleted_invitation = first.ask("catch_up")
    before = first.ask("everything")
    assert not any(before["stale"])
    assert before["drafts current"] == [True, True]  # a first draft, and an amendment
    assert set(before["released"]) == {True, False}

    first.run("backup", tmp_path / "embedded.zip")
    assert stat.S_IMODE((tmp_path / "embedded.zip").stat().st_mode) == 0o600
    # In the same home, which already has the files and the keys.
    moved = Installation(tmp_path / "first", **database())
    moved.run("restore", tmp_path / "embedded.zip")
    assert moved.ask("everything") == before

    moved.run("backup", tmp_path / "postgres.zip")
    back = Installation(tmp_path / "back")
    back.run("restore", tmp_path / "postgres.zip")
    assert back.ask("everything") == before
    assert stat.S_IMODE((back.home / "keys" / "vault").stat().st_mode) == 0o600
    assert moved.ask("use") == back.ask("use") == deleted_invitation + 1


def test_older_tables_restore_over_a_site_that_was_only_started(newest, database, tmp_path):
    old = Installation(tmp_path / "old")
    old.run("restore", newest.backup)
    old.run("migrate", "core", "0001")
    old.run("backup", tmp_path / "old.zip")

    new = Installation(tmp_path / "new", **database())
    with new.serving("--no-worker"):
        assert "Fluebook is running" in new.run("restore", tmp_path / "old.zip", status=2)
    new.run("restore", tmp_path / "old.zip")
    assert "History is never edited" in new.ask("upgraded_and_guarded")
