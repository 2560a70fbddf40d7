import pytest

from config import cli
from tests.certificates import identity


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    unrelated = identity("A root of the system's", ca=True).saved(tmp_path / "system.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(unrelated))

    def run(data, *options):
        (tmp_path / "report.pdf").write_bytes(data)
        status = 0
        try:
            cli.main(["verify", str(tmp_path / "report.pdf"), *map(str, options)])
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr())

    return run
