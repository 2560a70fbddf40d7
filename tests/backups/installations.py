"""Installations driven from outside: by the command, and over HTTP."""

import http.cookiejar
import json
import re
import secrets
import subprocess
import sys
import urllib.request
from contextlib import contextmanager

import psycopg
import pyotp

from tests.services import FLUEBOOK, ROOT, environment, fetch, free_port, running, site, wait_for


class Installation:
    def __init__(self, folder, **variables):
        folder.mkdir(exist_ok=True)
        self.folder, self.home, self.variables = folder, folder / "home", variables

    def run(self, *arguments, status=0, **options):
        """Returns all that it printed."""
        env = environment(self.home, PYTHONPATH=str(ROOT), **self.variables)
        command = [FLUEBOOK, *map(str, arguments)]
        done = subprocess.run(
            command, env=env, capture_output=True, text=True, timeout=600, **options
        )
        printed = done.stdout + done.stderr
        assert (done.returncode, "Traceback" in printed) == (status, False), printed
        return printed

    def ask(self, probe):
        """Calls a function of `probes` inside the installation."""
        answer = self.folder / "answer.json"
        script = (
            "import json, pathlib; from tests.backups import probes;"
            f"pathlib.Path({str(answer)!r}).write_text(json.dumps(probes.{probe}()))"
        )
        self.run("shell", "-c", script)
        return json.loads(answer.read_text())

    @contextmanager
    def serving(self, *options):
        with site([FLUEBOOK, "serve", *options], self.folder, **self.variables) as (address, _):
            yield address


def new_database(url):
    name = f"test_{secrets.token_hex(4)}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{url.rpartition('/')[0]}/{name}"


@contextmanager
def bucket(folder):
    """moto's stand-in for S3. Yields variables that keep a client to it, and to loopback."""
    port = free_port()
    endpoint = f"http://127.0.0.1:{port}"
    offline = {
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": str(folder / "none"),
        "AWS_SHARED_CREDENTIALS_FILE": str(folder / "none"),
        "no_proxy": "127.0.0.1",
        "NO_PROXY": "127.0.0.1",
    }
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    with running(command, folder / "moto.log", env=environment(folder, **offline)):
        wait_for(lambda: fetch(f"{endpoint}/moto-api/"))
        fetch(urllib.request.Request(f"{endpoint}/fluebook", method="PUT"))
        yield offline | {
            "FLUEBOOK_S3_BUCKET": "fluebook",
            "FLUEBOOK_S3_ENDPOINT": endpoint,
            "FLUEBOOK_S3_REGION": "us-east-1",
            "FLUEBOOK_S3_ACCESS_KEY": "dummy",
            "FLUEBOOK_S3_SECRET_KEY": "dummy",
        }


class Visitor:
    """Logged in. An error page raises, as does being sent back to log in."""

    def __init__(self, address, email, password, two_factor_secret=None):
        self.address = address
        cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self.post("/accounts/login/", {"username": email, "password": password})
        if two_factor_secret:
            self.post("/accounts/login/code/", {"code": pyotp.TOTP(two_factor_secret).now()})

    def get(self, path):
        return self._answer(self.address + path)

    def post(self, path, values, file=None):
        with self._opener.open(self.address + path) as form:
            token = re.search(rb'name="csrfmiddlewaretoken" value="(\w+)"', form.read())[1]
        boundary = secrets.token_hex(16)
        parts = [(f'name="{name}"', text.encode()) for name, text in values.items()]
        parts.append(('name="csrfmiddlewaretoken"', token))
        if file:
            parts.append(('name="file"; filename="upload.png"', file))
        body = b"".join(
            f"--{boundary}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode()
            + content
            + b"\r\n"
            for head, content in parts
        )
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        body += f"--{boundary}--\r\n".encode()
        return self._answer(urllib.request.Request(self.address + path, body, headers))

    def _answer(self, request):
        with self._opener.open(request) as response:
            assert not response.url.partition("?")[0].endswith("/accounts/login/")
            return response.read()
