"""The package as pip installs it, run away from the checkout."""

import shutil
import subprocess
import sys

from playwright.sync_api import expect

from fluebook.packages import PACKAGES
from tests import pdf
from tests.services import ROOT, environment, fetch, program, site
from tests.system.pages import click, demo_login, download

IMPORT_ALL = """
import django, importlib, json, sys
django.setup()
for name in json.load(open(sys.argv[1])):
    assert importlib.import_module(name).__file__.startswith(sys.prefix), name
"""


def install_from_git(folder):
    """Pip builds the wheel from a repository. Dependencies are borrowed from this environment."""
    source, venv = folder / "source", folder / "venv"
    for name in ("fluebook", *PACKAGES, "templates", "static"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    git = [program("git"), "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Source", "--no-gpg-sign"]):
        subprocess.run([*git, *arguments], check=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    pip = [sys.executable, "-m", "pip", "--python", venv / "bin" / "python"]
    subprocess.run([*pip, "install", "-q", "--no-deps", f"git+{source.as_uri()}"], check=True)
    (packages,) = venv.glob("lib/*/site-packages")
    assert [each.name for each in packages.iterdir() if each.suffix != ".dist-info"] == ["fluebook"]
    borrowed = (each for each in sys.path if each.endswith("site-packages"))
    (packages / "borrowed.pth").write_text("\n".join(borrowed))
    shutil.rmtree(source)
    return venv / "bin" / "fluebook"


def test_the_installed_demo_serves_each_role_and_starts_again(visit, tmp_path):
    fluebook = install_from_git(tmp_path)
    (tmp_path / "config.py").write_text("raise SystemExit('The wrong config was imported')")
    names = ROOT / "tests" / "released" / "0.1.0" / "names.json"
    subprocess.run(
        [fluebook.with_name("python"), "-c", IMPORT_ALL, names],
        cwd=tmp_path,
        env=environment(tmp_path / "other", DJANGO_SETTINGS_MODULE="fluebook.config.settings"),
        check=True,
    )
    with site([fluebook, "demo"], tmp_path) as (address, first_console):
        assert "htmx" in fetch(f"{address}/static/django_htmx/htmx-2.min.js")
        assert "--accent" in fetch(f"{address}/static/page.css")
        viewer = demo_login(visit, address, first_console, "viewer")
        report = download(viewer, "Download PDF", tmp_path / "report.pdf")
        assert pdf.is_validly_signed(report)
        assert "IMFF 309/21" in pdf.text_of(report)

    with site([fluebook, "demo"], tmp_path) as (address, console):
        assert console.split()[-1] != first_console.split()[-1]
        for role in ("admin", "manager", "technician", "signatory"):
            page = demo_login(visit, address, console, role)
            click(page, "Coal boiler test (invented readings)")
            expect(page.locator(".runs").first).to_have_text(
                "Run 1 validRun 2 validRun 3 incomplete"
            )
        for role in ("analyst", "supervisor"):
            page = demo_login(visit, address, console, role)
            expect(page.get_by_role("row", name="F-0103")).to_contain_text("Weighed once")
