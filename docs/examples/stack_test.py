"""Takes one stack test from creation to signed PDF through the API. See docs/programmer/api.md.

The readings come from a test file, and are entered as field and lab would enter them: run by
run, container by container and weighing by weighing. Only the standard library is needed.
"""

import argparse
import getpass
import hashlib
import json
import os
import sys
import time
import urllib.error
import urllib.request
import uuid
from collections.abc import Callable
from datetime import datetime
from email.message import Message
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

Json = dict[str, Any]

ROLES = ("manager", "analyst", "supervisor", "signatory")
TRIES = 5
PATIENCE_SECONDS = 600


class Api:
    def __init__(self, site: str, token: str) -> None:
        self.root, self.token = f"{site.rstrip('/')}/api/v1/", token

    def send(self, method: str, path: str, body: Json | None = None) -> tuple[bytes, Message]:
        """Every try has the same key, so a request whose answer was lost is not done twice."""
        request = urllib.request.Request(
            self.root + path,
            None if body is None else json.dumps(body).encode(),
            {
                "Authorization": f"Bearer {self.token}",
                "Content-Type": "application/json",
                "Idempotency-Key": str(uuid.uuid4()),
            },
            method=method,
        )
        for attempt in range(TRIES):
            try:
                with urllib.request.urlopen(request, timeout=120) as response:
                    return response.read(), response.headers
            except urllib.error.HTTPError as refusal:
                if refusal.code not in (429, 503):
                    sys.exit(f"{method} {path}: {refusal.code} {refusal.read().decode()}")
                time.sleep(int(refusal.headers.get("Retry-After", 5)))
            except OSError:
                time.sleep(2**attempt)
        sys.exit(f"{method} {path}: no answer after {TRIES} tries.")

    def get(self, path: str) -> Json:
        return dict(json.loads(self.send("GET", path)[0]))

    def post(self, path: str, **body: Any) -> Json:
        return dict(json.loads(self.send("POST", path, body)[0]))

    def patch(self, path: str, **body: Any) -> None:
        self.send("PATCH", path, {"version": self.get(path)["version"], **body})

    def wait(self, path: str, ready: Callable[[Json], bool]) -> Json:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not ready(answer := self.get(path)):
            if time.monotonic() > deadline:
                sys.exit(f"{path} is still not ready. Is a worker running?")
            time.sleep(1)
        return answer


def part(document: Json, *keys: str) -> Json:
    return {key: document[key] for key in keys if key in document}


def plan(manager: Api, file: Json, facility: int, lab: int, job: str) -> Json:
    about = file.get("about", {})
    source = manager.post(
        "sources/",
        facility=facility,
        name=about.get("source", "Stack"),
        site=part(file, "stack", "fuel"),
    )
    programme = manager.post(
        "programmes/", facility=facility, lab=lab, code=job, title=about.get("title", "Stack test")
    )
    return manager.post(
        "tests/",
        programme=programme["id"],
        source=source["id"],
        method=file["method"],
        units=about.get("units", "metric"),
        condition=about.get("condition", ""),
        plan=part(file, "limits", "reference", "options"),
    )


class Bench:
    """The analyst's work. Weighings of one day under the same conditions share a session."""

    def __init__(self, analyst: Api, lab: Json, method: str) -> None:
        self.analyst, self.lab, self.method = analyst, lab, method
        self.sessions: dict[str, int] = {}

    def tare(self, container: Json, kind: str) -> None:
        self.analyst.post(
            "media-batches/",
            lab=self.lab["id"],
            kind=kind,
            method=self.method,
            codes=[container["medium"]],
            drying=part(container, "tare_drying"),
        )
        self.weigh(container, "tare")

    def finish(self, container: Json, stored: Json, lab_inputs: list[str]) -> None:
        self.analyst.patch(f"containers/{stored['id']}/", sample=part(container, *lab_inputs))
        if stored["medium"]:
            self.analyst.patch(f"media/{stored['medium']}/", drying=part(container, "final_drying"))
            self.weigh(container, "final")

    def weigh(self, container: Json, stage: str) -> None:
        for weighing in container.get(stage, []):
            reading = part(weighing, "mass", "at", "exposure")
            conditions = {key: value for key, value in weighing.items() if key not in reading}
            at = datetime.fromisoformat(weighing["at"]).astimezone(ZoneInfo(self.lab["timezone"]))
            session = self.session(str(at.date()), conditions)
            self.analyst.post(
                "weighings/",
                session=session,
                medium_code=container["medium"],
                stage=stage,
                **reading,
            )

    def session(self, day: str, conditions: Json) -> int:
        key = json.dumps([day, conditions], sort_keys=True)
        if key not in self.sessions:
            self.sessions[key] = self.analyst.post(
                "weighing-sessions/", lab=self.lab["id"], day=day, conditions=conditions
            )["id"]
        return self.sessions[key]


def sample_and_weigh(manager: Api, bench: Bench, file: Json, test: Json) -> None:
    roles = {each["key"]: each for each in manager.get(f"methods/{test['method']}/")["containers"]}
    by_label: dict[str, int] = {}
    for run in file["runs"]:
        sheet = {key: value for key, value in run.items() if key not in ("id", "containers")}
        made = manager.post("runs/", test=test["id"], label=str(run["id"]), sheet=sheet)
        for doubt in made["doubts"]:
            print(f"Run {made['label']}, {doubt['field']}: {doubt['message']}")
        for key, container in run.get("containers", {}).items():
            if container.get("id") in by_label:  # a blank that an earlier run has too
                manager.post(f"runs/{made['id']}/containers/", container=by_label[container["id"]])
                continue
            role = roles.get(key) or roles[key.rpartition("_")[0]]  # as with `filter_2`
            if "medium" in container:
                bench.tare(container, role["medium"])
            stored = manager.post(
                "containers/",
                run=made["id"],
                role=role["key"],
                medium_code=container.get("medium", ""),
                sample=part(container, *role["field_inputs"]),
                **({"label": container["id"]} if "id" in container else {}),
            )
            by_label[stored["label"]] = stored["id"]
            manager.post("hand-overs/", step="shipped", container=stored["id"])
            bench.finish(container, stored, role["lab_inputs"])


def release_weights(supervisor: Api, programme: int) -> None:
    for each in supervisor.get(f"containers/?programme={programme}&page_size=200")["results"]:
        if each["state"] == "to_release":
            supervisor.post(f"containers/{each['id']}/release/", fingerprint=each["fingerprint"])


def show_results(manager: Api, test: Json) -> None:
    answer = manager.wait(f"tests/{test['id']}/results/", lambda now: now["state"] != "stale")
    if answer["state"] != "current":
        sys.exit(f"There are no results: {answer['problems'] or answer['state']}")
    for run in answer["result"]["runs"]:
        print(f"Run {run['id']} is {run['status']}.")
    for limit in answer["result"]["limits"]:
        print("{result}: {figure} {unit}, limit {limit}: {verdict}".format(**limit))


def idle(report: Json) -> bool:
    if report["work"]["state"] == "failed":
        sys.exit(report["work"]["error"])
    return bool(report["work"]["state"] == "done")


def draft(manager: Api, report: str, reason: str) -> None:
    questions = manager.get(report)["questions"]
    for each in questions:
        print(f"Needs a reason: {each['title']} ({each['status']})")
    if questions and not reason:
        sys.exit("Decide on these on the test's page, or use --reason with a new job.")
    manager.post(f"{report}draft/", reasons={each["key"]: reason for each in questions})
    manager.wait(report, idle)


def sign(signatory: Api, report: str, draft_file: Path) -> int:
    content, headers = signatory.send("GET", f"{report}draft/pdf/")
    draft_file.write_bytes(content)
    for each in signatory.get(report)["lacking"]:
        print(f"The report lacks: {each['title']}")
    password = os.environ.get("FLUEBOOK_SIGNATORY_PASSWORD")
    code = ""
    if password is None:
        password = getpass.getpass(f"Read {draft_file}. To certify it, type your password: ")
        code = input("Two-factor code, if you use one: ")
    fingerprint = headers["Fluebook-Fingerprint"]
    signatory.post(f"{report}reviews/", fingerprint=fingerprint, verdict="approved")
    signatory.post(
        f"{report}sign/",
        fingerprint=fingerprint,
        certify=True,
        accept_lacking=True,
        password=password,
        code=code,
    )
    return int(signatory.wait(report, lambda now: idle(now) and now["state"] == "signed")["report"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a test file")
    parser.add_argument("--site", default="http://127.0.0.1:8000")
    parser.add_argument("--facility", type=int, required=True, help="an ID from /facilities/")
    parser.add_argument("--lab", type=int, required=True, help="an ID from /organisations/")
    parser.add_argument("--job", required=True, help="a new job number")
    parser.add_argument("--reason", default="", help="for every failed or missing check")
    parser.add_argument("--out", type=Path, default=Path("report.pdf"))
    given = parser.parse_args()
    variables = [f"FLUEBOOK_{role.upper()}_TOKEN" for role in ROLES]
    if unset := [name for name in variables if name not in os.environ]:
        parser.error(f"set {', '.join(unset)}")
    manager, analyst, supervisor, signatory = (Api(given.site, os.environ[n]) for n in variables)
    # As text, a reading keeps every digit that it was written with.
    file = json.loads(given.file.read_bytes(), parse_float=str)
    if "inlet" in file:
        parser.error("this script enters one test: import a file that has an inlet test")

    test = plan(manager, file, given.facility, given.lab, given.job)
    bench = Bench(analyst, manager.get(f"organisations/{given.lab}/"), test["method"])
    sample_and_weigh(manager, bench, file, test)
    release_weights(supervisor, test["programme"])
    show_results(manager, test)
    report = f"programmes/{test['programme']}/report/"
    draft(manager, report, given.reason)
    signed_id = sign(signatory, report, given.out.with_suffix(".draft.pdf"))
    signed = manager.post(f"reports/{signed_id}/release/")
    content, _ = manager.send("GET", f"reports/{signed_id}/pdf/")
    if hashlib.sha256(content).hexdigest() != signed["sha256"]:
        sys.exit("The download is not the file that was signed.")
    given.out.write_bytes(content)
    print(f"Report {signed['number']} is signed, released, and saved as {given.out}.")


if __name__ == "__main__":
    main()
