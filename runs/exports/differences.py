"""Where today's engine departs from a calculation that was signed."""

import math
from dataclasses import dataclass

from methods.output.result import Result


@dataclass(frozen=True)
class Difference:
    what: str
    signed: float | str
    today: float | str


def differences(signed: Result, today: Result) -> list[Difference]:
    before, after = _findings(signed), _findings(today)
    pairs = ((key, before.get(key, "none"), after.get(key, "none")) for key in before | after)
    return [Difference(*each) for each in pairs if not _same(*each[1:])]


def _same(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.isclose(one, other, rel_tol=1e-9)


def _findings(result: Result) -> dict[str, float | str]:
    found: dict[str, float | str] = {}
    scopes = [(f"Run {run['id']}", run["results"], run) for run in result["runs"]]
    for name, values, scope in (*scopes, ("Test", result["average"], result)):
        found |= {f"{name}, {key} ({v['unit']})": v["value"] for key, v in values.items()}
        found |= {f"{name}, check {check['id']}": check["status"] for check in scope["checks"]}
    for number, limit in enumerate(result["limits"], 1):
        found[f"Limit {number}, {limit['result']}"] = limit["verdict"]
    return found
