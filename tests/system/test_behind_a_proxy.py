"""The production settings, as a real server behind TLS."""

import http.client
import re
import subprocess
from urllib.parse import urlsplit

import pyotp
import pytest
from playwright.sync_api import expect

from tests.services import FLUEBOOK, environment, site, wait_for
from tests.system.pages import PASSWORD, click, save
from tests.system.stand_ins import mail_server, tls_proxy

EMAIL = "admin@firm.example"


def check_deploy(home, **variables):
    command = [FLUEBOOK, "check", "--deploy", "--fail-level", "WARNING"]
    return subprocess.run(
        command, env=environment(home, **variables), capture_output=True, text=True
    )


def ask(address, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    with connection.getresponse() as answer:
        connection.close()
        return answer


def test_the_deployment_checks_are_clean_with_https_and_no_secret_is_shared(tmp_path):
    secure = check_deploy(tmp_path / "one", FLUEBOOK_URL="https://fluebook.example")
    assert (secure.returncode, secure.stderr) == (0, "")
    assert "no issues (0 silenced)" in secure.stdout
    plain = check_deploy(tmp_path / "two", FLUEBOOK_URL="http://fluebook.example")
    assert "security.W008" in plain.stderr
    keys = list(tmp_path.glob("*/keys/*"))
    assert len({each.read_text() for each in keys}) == 4
    assert {each.stat().st_mode & 0o077 for each in keys} == {0}


@pytest.mark.parametrize(("proxy", "believed"), [("127.0.0.1", True), ("", False)])
def test_a_forwarded_address_counts_only_from_the_trusted_proxy(tmp_path, proxy, believed):
    variables = {"FLUEBOOK_URL": "https://fluebook.example", "FLUEBOOK_TRUSTED_PROXY": proxy}
    with site([FLUEBOOK, "serve", "--no-worker"], tmp_path, **variables) as (address, _):

        def guess(forwarded):
            return ask(address, "/join/guess/", X_Forwarded_For=forwarded).status

        # A caller can write anything before the address that the proxy adds.
        assert [guess(f"198.51.100.{n}, 192.0.2.1") for n in range(31)] == [404] * 30 + [429]
        assert guess("192.0.2.2") == (404 if believed else 429)
        plain = ask(address, "/setup/", X_Forwarded_Proto="http").getheader("Location")
        assert plain == ("https://fluebook.example/setup/" if believed else None)
        assert ask(address, "/healthz", X_Forwarded_Proto="http").status == 200
        assert ask(address, "/setup/", Host="elsewhere.example").status == 400


def test_set_up_two_factor_and_a_mailed_reset_over_https(visit, tmp_path):
    with tls_proxy(tmp_path) as proxy, mail_server() as mail:
        public = f"https://localhost:{proxy.server_address[1]}"
        variables = {
            "FLUEBOOK_URL": public,
            "FLUEBOOK_TRUSTED_PROXY": "127.0.0.1",
            "FLUEBOOK_SMTP_HOST": "127.0.0.1",
            "FLUEBOOK_SMTP_PORT": str(mail.server_address[1]),
        }
        with site([FLUEBOOK, "serve"], tmp_path, **variables) as (address, _):
            proxy.upstream = urlsplit(address).netloc
            console = tmp_path / "console.log"
            token = wait_for(lambda: re.search(r"\b[0-9a-f]{32}\b", console.read_text()))[0]
            page = visit(public, ignore_https_errors=True)
            assert "max-age=31536000" in page.reload().headers["strict-transport-security"]
            account = {"name": "The admin", "email": EMAIL, "password": PASSWORD, "again": PASSWORD}
            save(page, {"token": token, "firm": "Firm", "country": "GB"} | account, "Set up")
            click(page, "The admin", "Turn on two-factor")
            assert page.get_by_alt_text("QR code").evaluate("picture => picture.naturalWidth") > 100
            page.screenshot(path=tmp_path / "enrol.png")
            code = pyotp.TOTP(page.locator("#secret").inner_text()).now()
            save(page, {"password": PASSWORD, "code": code}, "Turn on")
            recovery_code = page.locator("li code").first.inner_text()
            click(page, "Done", "Log out", "Forgotten your password?")

            save(page, {"email": EMAIL}, "Send me a link")
            (message,) = wait_for(lambda: mail.inbox)
            assert message["To"] == EMAIL
            page.goto(re.search(rf"{public}\S+", message.get_content())[0])
            new = "another long password"
            save(page, {"new_password1": new, "new_password2": new})
            save(page, {"username": EMAIL, "password": new}, "Log in")
            save(page, {"code": recovery_code}, "Log in")
            click(page, "The admin")
            expect(page.get_by_text("9 recovery codes left")).to_be_visible()
            page.screenshot(path=tmp_path / "account.png", full_page=True)
            cookies = page.context.cookies()
            assert [each["secure"] for each in cookies] == [True] * 3
