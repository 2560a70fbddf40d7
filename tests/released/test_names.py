"""Programs that were written against a release."""

import dataclasses
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import AppConfig, apps

from config.celery import app
from fluebook.aliases import present_name
from methods.equations.worksheet import Worksheet
from tests.methods.support import case
from tests.released import names

RELEASES = sorted(Path(__file__).parent.glob("*/names.json"))
APP_LABELS = (
    "core accounts projects labweights imports equipment runs tolerances transfers attachments "
    "planning writeups reports api backups config"
)


@pytest.fixture(params=RELEASES, ids=lambda path: path.parent.name)
def offered(request):
    return json.loads(request.param.read_text())


def test_every_name_of_a_release_imports(offered):
    assert len(offered) > 600
    assert list(names.lost(offered)) == []


def test_an_old_module_is_the_present_one(offered):
    for old in offered:
        assert import_module(old) is import_module(present_name(old) or old)


def test_a_lost_name_or_argument_is_noticed():
    then = {"gone": None, "calculate": ["gone"], "Outcome": {"gone": None, "runs": None}}
    assert len(list(names.lost({"fluebook.methods.engine": then}))) == 3


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"fluebook\.methods\.nothing"):
        import_module("fluebook.methods.nothing")


def test_renamed_attributes_and_arguments_answer_to_their_old_names():
    from fluebook.methods import kinds, registry
    from fluebook.methods.declaration import Work
    from fluebook.methods.engine import calculate
    from fluebook.methods.planning.handover import planned_run
    from fluebook.methods.planning.planner import work_plan

    work = calculate(case("epa-17")).runs[0].work
    assert isinstance(work, Work)
    assert work.sheet["velocity"].kind is kinds.VELOCITY
    other = Worksheet("other")
    assert dataclasses.replace(work, sheet=other).worksheet is other
    assert planned_run(desk=work_plan(registry.METHODS["epa-5"], {}, {}, {})) == {}


def test_app_labels_and_task_names_are_those_of_the_first_release():
    for label in APP_LABELS.split():
        assert AppConfig.create(f"fluebook.{label}").name == apps.get_app_config(label).name
    assert {"fluebook.run_job", "fluebook.sweep"} <= set(app.tasks)


@pytest.mark.parametrize(
    "arguments",
    [
        ["-m", "fluebook.config", "--version"],
        ["-m", "django", "check", "--settings", "fluebook.config.settings"],
        ["-c", "from fluebook.config.wsgi import application; assert callable(application)"],
        ["-c", "import config, fluebook.reports.pdf.verifying; assert config.OWN"],
        ["-c", "import fluebook.methods.engine, config; assert config.OWN"],
    ],
)
def test_old_ways_of_starting_work_beside_a_config_py(arguments, tmp_path, monkeypatch):
    (tmp_path / "config.py").write_text("OWN = True\n")
    monkeypatch.setenv("FLUEBOOK_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("DJANGO_SETTINGS_MODULE")
    subprocess.run([sys.executable, *arguments], cwd=tmp_path, check=True)


def test_a_name_that_the_program_has_taken_is_explained(tmp_path):
    (tmp_path / "config.py").touch()
    arguments = [sys.executable, "-c", "import config, fluebook.config.settings"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert "needs the module name “config”" in done.stderr
