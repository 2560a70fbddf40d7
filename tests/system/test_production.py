"""The commands of docker-compose.yml, as plain processes on Postgres and Redis."""

import re
import subprocess
from contextlib import ExitStack

import yaml
from playwright.sync_api import expect

from tests import pdf
from tests.services import FLUEBOOK, ROOT, environment, free_port, postgres, redis, running, site
from tests.system.pages import PASSWORD, attest_the_rest, click, download, save

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]

# Rows only: every calculation is left for the worker.
ENTER_THE_REAL_TEST = f"""
from accounts.models import *
from config.demo.importing import import_test
from labweights import releasing
from projects.models import *
from reports.models import ReportPolicy
from tests.methods.support import demo_file

firm = Organisation.objects.create(kind="firm", name="Firm")
lab, client = (Organisation.objects.create(kind=k, firm=firm, name=k) for k in ("lab", "client"))
user = User.objects.create_user("signatory@firm.example", "The signatory", "{PASSWORD}")
Membership.objects.create(user=user, organisation=firm, role="signatory")
ReportPolicy.objects.create(firm=firm, second_person=False)
plant = Facility.objects.create(firm=firm, client=client, name="Plant", timezone="UTC")
job = Programme.objects.create(firm=firm, lab=lab, facility=plant, code="1", title="Real test")
import_test(demo_file("diesel-boiler"), job, "Boiler", user)
for status in releasing.statuses(job.containers.all()):
    releasing.release(status.container, user, status.fingerprint)
"""


def command_of(service):
    program, *arguments = SERVICES[service]["command"]
    assert program == "fluebook"
    return [FLUEBOOK, *(each.replace("0.0.0.0", "127.0.0.1") for each in arguments)]


def test_a_worker_calculates_and_signs_even_work_queued_while_redis_was_down(visit, tmp_path):
    with ExitStack() as stack:
        port = free_port()
        urls = {
            "DATABASE_URL": stack.enter_context(postgres()),
            "REDIS_URL": f"redis://127.0.0.1:{port}/0",
        }
        assert set(urls) <= set(SERVICES["worker"]["environment"])
        env = environment(tmp_path / "home", **urls)
        address, _ = stack.enter_context(site(command_of("web"), tmp_path, **urls))
        subprocess.run(
            [FLUEBOOK, "shell", "-c", ENTER_THE_REAL_TEST],
            env=env | {"PYTHONPATH": str(ROOT)},
            check=True,
        )
        page = visit(address)
        save(page, {"username": "signatory@firm.example", "password": PASSWORD}, "Log in")
        click(page, "Real test")
        expect(page.get_by_text("Waiting for the worker")).to_be_visible()

        stack.enter_context(redis(port))
        for service in ("worker", "renderer", "beat"):
            stack.enter_context(running(command_of(service), tmp_path / f"{service}.log", env=env))
        expect(page.locator(".verdict")).to_contain_text("10.42")
        click(page, "Boiler, EPA Method 5")
        attest_the_rest(page, "Not transcribed.")
        click(page, "1 Real test", "Report", "Render the draft", "Sign…")
        page.get_by_label("I have read this draft").check()
        page.get_by_label("I sign it without").check()
        save(page, {"Your password": PASSWORD}, "Sign")
        report = download(page, "Download the signed PDF", tmp_path / "report.pdf")

    assert pdf.is_validly_signed(report)
    assert re.search(r"at reference O₂ mg/m³ 10\.3\d 10\.25 10\.70 10\.42", pdf.text_of(report))
    assert not (tmp_path / "home" / "fluebook.sqlite3").exists()
