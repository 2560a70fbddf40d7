"""What any release stored must open, whole, in this version. Mend the product, never a set."""

import hashlib
import json
from urllib.request import Request

import pytest

from tests.backups.installations import Installation, Visitor
from tests.released.sets import released_sets
from tests.services import fetch, wait_for

SETS = released_sets()
every_set = pytest.mark.parametrize("released", SETS, ids=lambda each: each.folder.name)


def signer_of(installation, report):
    facts = json.loads(installation.run("verify", "--json", report))
    assert facts["verified"]
    return facts["signature"]["certificate"]["sha256"]


def test_the_first_release_has_its_set():
    assert SETS[0].folder.name == "0.1.0"


@every_set
def test_its_signed_report_verifies(released, tmp_path):
    assert signer_of(Installation(tmp_path), released.report) == released.expected["signer"]


@every_set
@pytest.mark.drill
def test_its_backup_restores_to_a_working_site(released, tmp_path):
    installation, expected = Installation(tmp_path), released.expected
    installation.run("restore", released.backup)
    with installation.serving() as address:
        visitors = {
            email: Visitor(address, email, expected["password"], expected["two_factor"].get(email))
            for email in expected["pages"]
        }
        for email, visitor in visitors.items():
            for page in expected["pages"][email]:
                assert b"<" in visitor.get(page), page
            for path, sha256 in expected["files"][email].items():
                assert hashlib.sha256(visitor.get(path)).hexdigest() == sha256, path

        admin = visitors["admin@invented.example"]
        for path, test_file in expected["readings"].items():
            assert json.loads(admin.get(path)) == test_file
        for path, average in expected["signed_averages"].items():
            assert json.loads(admin.get(path))["average"] == average
        client = visitors["viewer@invented.example"]
        assert client.get(expected["report"]) == released.report.read_bytes()
        token = {"Authorization": f"Bearer {expected['throwaway_token']}"}
        by_api = fetch(Request(address + expected["report_by_api"], headers=token))
        assert hashlib.sha256(released.report.read_bytes()).hexdigest() in by_api

        resumed = tmp_path / "resumed.pdf"
        resumed.write_bytes(wait_for(lambda: admin.get(expected["unfinished"]), 300))
        wait_for(lambda: json.loads(fetch(f"{address}/healthz"))["jobs_waiting"] == 0)
    assert signer_of(installation, resumed) == expected["signer"]
