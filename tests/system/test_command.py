import json
import socket
import subprocess

import pytest

from tests import pdf
from tests.methods.support import CASES, case, changed
from tests.services import FLUEBOOK, environment, site

REAL = CASES / "epa-5-diesel-boiler.json"


@pytest.fixture
def fluebook(tmp_path):
    def run(*arguments, **variables):
        env = environment(tmp_path / "home", **variables)
        return subprocess.run(
            [FLUEBOOK, *arguments],
            env=env,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=120,
        )

    return run


def test_calc_and_report_need_no_database_and_no_home(fluebook, tmp_path):
    assert "8.789" in fluebook("calc", REAL, DATABASE_URL="nonsense").stdout
    assert fluebook("report", REAL, "-o", "out.pdf", DATABASE_URL="nonsense").returncode == 0
    assert "Draft, not signed" in pdf.text_of(tmp_path / "out.pdf")
    assert "does not contain any signatures" in pdf.signature_of(tmp_path / "out.pdf")
    assert not (tmp_path / "home").exists()


def test_exit_status_is_0_for_a_failed_check_and_2_for_bad_input(fluebook, tmp_path):
    assert fluebook("calc", CASES / "epa-5-us-units.json").returncode == 0
    bad = changed(case("epa-5-saturated"), {"runs.0.points.1.dp": "-1 Pa"})
    (tmp_path / "bad.json").write_text(json.dumps(bad))
    for arguments, cause in [
        (["calc", "bad.json", "--json"], "runs[0].points[1].dp: Δp cannot be negative"),
        (["calc", "absent.json"], "No such file"),
        (["report", "bad.json", "-o", "out.pdf"], "runs[0].points[1].dp"),
        (["report", REAL, "-o", "absent/out.pdf"], "No such file"),
    ]:
        done = fluebook(*arguments)
        assert (done.returncode, done.stdout) == (2, "")
        assert cause in done.stderr


def test_a_bad_setting_or_a_busy_port_is_explained(fluebook):
    assert "must begin postgres://" in fluebook("serve", DATABASE_URL="mysql://x").stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert (
            "Try another --port" in fluebook("serve", "--port", str(taken.getsockname()[1])).stderr
        )


@pytest.mark.drill
def test_the_demo_keeps_out_of_a_real_installation(fluebook, tmp_path):
    with site([FLUEBOOK, "serve", "--no-worker"], tmp_path):
        create = "Organisation.objects.create(kind='firm', name='Real')"
        assert fluebook("shell", "-c", create).returncode == 0
    assert "holds a real firm" in fluebook("demo", "--port", "0").stderr
