"""Run by `fluebook shell`: fills an installation with jobs that are ready to sign."""

import json
from pathlib import Path
from unittest.mock import patch

from django.urls import reverse

from reports.keys import key_for
from tests.app.world import World, browser_of, member
from tests.methods.support import case

PAGES = ("report", "report-sign", "report-cancel", "report-draft")


def seed(count, path):
    world = World()
    key_for(world.firm)
    second = member(world.firm, "signatory", "second-signatory@first.example")
    users = world.users | {"second signatory": second}
    sessions = {role: browser_of(user).session.session_key for role, user in users.items()}
    jobs = [_ready_to_sign(world) for _ in range(count)]
    Path(path).write_text(json.dumps({"sessions": sessions, "jobs": jobs}))


def _ready_to_sign(world):
    test = world.test(case("epa-5-saturated"))
    programme, run = test.programme, test.runs.get()
    world.release(programme)
    with patch("reports.drafting.render", return_value=b"An earlier draft"):
        draft = world.draft(programme)
    report = programme.reports.get().pk
    pages = {name: reverse(name, args=[programme.pk]) for name in PAGES} | {
        "test": test.get_absolute_url(),
        "sheet": run.edit_url,
        "results": reverse("test-json", args=[test.pk]),
        "photograph": reverse("attachment-new", args=[run.pk, "photograph"]),
        "note": reverse("attachment-new", args=[run.pk, "note"]),
        "download": reverse("report-download", args=[report]),
        "release": reverse("report-release", args=[report]),
        "withdraw": reverse("report-withdraw", args=[report]),
    }
    return {"test": test.pk, "run": run.pk, "report": report, "draft": draft, "pages": pages}
