"""Two machines with homes of their own, which share one Postgres and one bucket."""

import re
import zipfile

from tests.app.test_attachments import image
from tests.backups.installations import Installation, Visitor, bucket
from tests.released.test_released import signer_of
from tests.services import wait_for


def test_what_one_machine_stores_the_other_serves(newest, database, tmp_path):
    expected, photograph = newest.expected, image(colour="maroon")
    attachments = f"/runs/{expected['open_run']}/attachments/"
    with zipfile.ZipFile(newest.backup) as archive:
        secret, vault = (archive.read(f"keys/{name}").decode() for name in ("secret", "vault"))
    with bucket(tmp_path) as store:
        shared = store | database() | {"FLUEBOOK_S3_PREFIX": "site", "FLUEBOOK_SECRET_KEY": secret}
        first = Installation(tmp_path / "first", **shared)
        first.run("restore", newest.backup)

        keyless = Installation(tmp_path / "second", **shared)
        for command, status in (("serve --port 0", 1), ("worker", 1), ("backup no.zip", 2)):
            refusal = keyless.run(*command.split(), status=status, cwd=tmp_path)
            assert "Give every machine the same FLUEBOOK_VAULT_KEY" in refusal
        second = Installation(tmp_path / "second", **shared, FLUEBOOK_VAULT_KEY=vault)

        with first.serving("--no-worker") as one, second.serving() as other:
            admin = Visitor(one, "admin@invented.example", expected["password"])
            values = {"title": "Port B", "audience": "internal"}
            page = admin.post(f"{attachments}photograph/new/", values, photograph).decode()
            original = re.search(r"/attachments/\d+/original/", page)[0]
            signed = wait_for(lambda: admin.get(expected["unfinished"]), 300)
            admin.address = other  # with the same session
            assert admin.get(original) == photograph
            assert admin.get(expected["report"]) == newest.report.read_bytes()
            second.run("backup", tmp_path / "backup.zip")
        assert not list(tmp_path.glob("*/home/files"))

        lost = Installation(tmp_path / "first", **shared | {"FLUEBOOK_S3_BUCKET": "misspelt"})
        assert "bucket does not exist" in lost.run("backup", tmp_path / "no.zip", status=2)

    on_disk = Installation(tmp_path / "third")
    on_disk.run("restore", tmp_path / "backup.zip")
    stored = {
        each.read_bytes(): each for each in on_disk.home.rglob("files/**/*") if each.is_file()
    }
    assert photograph in stored
    assert signer_of(on_disk, stored[signed]) == expected["signer"]
