"""The API of a real `fluebook serve`: the documented script, the reference page, and fuzzing."""

import json
import re
import subprocess
import sys
from decimal import Decimal

from playwright.sync_api import expect

from tests import pdf
from tests.api_campaign.running import campaign
from tests.app.world import PASSWORD
from tests.methods.support import case, expected
from tests.methods.test_cases import assert_answers
from tests.services import FLUEBOOK, ROOT, environment, site
from tests.system.pages import click, save

CASE = "epa-5-diesel-boiler"
SET_UP = """
import json
from api.models import Token
from tests.app.world import World

world = World()
tokens = {role: Token.issue(user, "Script") for role, user in world.users.items()}
print(json.dumps([world.facility.pk, world.lab.pk, tokens]))
"""


def as_weighed(file):
    """The published net masses, as weighings that differ by them. The tares are invented."""
    for run in file["runs"]:
        for key, container in run["containers"].items():
            gain = Decimal(container.pop("net").removesuffix(" mg")) / 1000
            tare = Decimal("0.3710" if key == "filter" else "68.4220")
            container["medium"] = f"{key}-{run['id']}"
            for stage, mass, day in (("tare", tare, 16), ("final", tare + gain, 24)):
                container[stage] = [
                    {"mass": f"{mass} g", "at": f"2026-03-{day}T{hour}:00-05:00", "balance": "AB-1"}
                    for hour in ("08", "15")
                ]
    return file


def test_the_documented_script_takes_a_test_to_its_signed_pdf(visit, tmp_path):
    file, report = tmp_path / "test.json", tmp_path / "report.pdf"
    file.write_text(json.dumps(as_weighed(case(CASE))))
    env = environment(tmp_path / "home", PYTHONPATH=str(ROOT), NO_PROXY="127.0.0.1")

    def run(*command, **variables):
        done = subprocess.run(
            list(map(str, command)),
            env=env | variables,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    with site([FLUEBOOK, "serve"], tmp_path) as (address, _):
        facility, lab, tokens = json.loads(run(FLUEBOOK, "shell", "-v", "0", "-c", SET_UP))
        page = visit(f"{address}/accounts/tokens/")
        save(page, {"username": "manager@first.example", "password": PASSWORD}, "Log in")
        save(page, {"name": "The script", "password": PASSWORD}, "Make the token")
        tokens["manager"] = page.get_by_label("Token", exact=True).input_value()
        page.screenshot(path=tmp_path / "tokens.png")
        said = run(
            # With no site-packages, so that it can use nothing but the standard library.
            *(sys.executable, "-I", "-S", ROOT / "docs/examples/stack_test.py", file),
            *("--site", address, "--facility", facility, "--lab", lab, "--job", "J-7"),
            *("--reason", "Not transcribed from the published report.", "--out", report),
            FLUEBOOK_SIGNATORY_PASSWORD=PASSWORD,
            **{f"FLUEBOOK_{role.upper()}_TOKEN": token for role, token in tokens.items()},
        )
        read_the_reference(page, address, tokens["analyst"], tmp_path)

    assert "Report J-7-R1 is signed" in said
    assert pdf.is_validly_signed(report)
    run(FLUEBOOK, "verify", report)
    signed = pdf.attachment_of(report)
    assert (
        json.loads(signed.read_text())["runs"][0]["containers"]["filter"]["final"][1]["mass"]
        == "0.3755 g"
    )
    assert_answers(json.loads(run(FLUEBOOK, "calc", signed, "--json")), expected(CASE))
    assert "8.89" in pdf.text_of(report)


def read_the_reference(page, address, token, folder):
    """It must work under the content security policy, and ask nothing of any other site."""
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    policy = page.goto(f"{address}/api/docs/").headers["content-security-policy"]
    assert "unsafe" not in policy
    click(page, "Authorize")
    page.locator(".auth-container input").fill(token)
    page.locator(".auth-container button.authorize").click()
    page.locator(".auth-container button.btn-done").click()
    page.screenshot(path=folder / "reference.png")
    page.get_by_text("List weighings").click()
    click(page, "Try it out", "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"count": 24')
    page.screenshot(path=folder / "tried.png")
    assert [each for each in requested if not each.startswith((address, "data:"))] == []


def test_schemathesis_finds_nothing_in_a_short_seeded_run(tmp_path):
    options = ("--phases", "fuzzing", "--max-examples", "3", "--seed", "7")
    ((_, run),) = campaign(tmp_path, ["everyone"], options, with_report=False)
    assert run.returncode == 0, run.stdout + run.stderr
    selected, tested = (
        re.search(rf"{word}: (\d+)", run.stdout)[1] for word in ("Selected", "Tested")
    )
    assert int(tested) == int(selected) > 100
