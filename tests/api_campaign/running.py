import json
import subprocess
import sys
from pathlib import Path

from tests.services import FLUEBOOK, ROOT, environment, site

SCHEMATHESIS = str(Path(sys.executable).parent / "schemathesis")

# A request can fit the schema and still break a rule of the method, or name another firm's record.
_NOT_CHECKED = "positive_data_acceptance"
# Only a hang fails a run: speed is for the benchmarks.
_PATIENCE = ("--request-timeout", "120", "--max-response-time", "120")


def campaign(folder, roles, options, *, with_report=True, **variables):
    """Yields each role's finished run. The server's log must then hold no traceback."""
    records = folder / "records.json"
    env = environment(
        folder / "home",
        PYTHONPATH=str(ROOT),
        CAMPAIGN_RECORDS=str(records),
        SCHEMATHESIS_HOOKS="tests.api_campaign.hooks",
        NO_PROXY="127.0.0.1",
        **variables,
    )
    with site([FLUEBOOK, "serve"], folder, **variables) as (address, _):
        fill = f"from tests.api_campaign.records import fill; fill({str(records)!r}, {with_report})"
        subprocess.run([FLUEBOOK, "shell", "-v", "0", "-c", fill], env=env, check=True)
        tokens = json.loads(records.read_text())["tokens"]
        for role in roles:
            command = [
                *(SCHEMATHESIS, "run", f"{address}/api/schema/"),
                *("--header", f"Authorization: Bearer {tokens[role]}"),
                *("--checks", "all", "--exclude-checks", _NOT_CHECKED),
                *("--suppress-health-check", "all", *_PATIENCE),
                *("--no-shrink", "--generation-database", "none", *options),
            ]
            yield (
                role,
                subprocess.run(
                    command, env=env, cwd=folder, capture_output=True, text=True, check=False
                ),
            )
