"""Reads results stored by an earlier edition of the engine. Signed ones are never rewritten."""

from collections.abc import Mapping
from typing import Any, cast

from methods.framework.display import in_words
from methods.output.document import Json
from methods.output.result import Result

_LIMIT = {"unrounded": "", "stacks": 1, "with_left_out": None, "accepted_runs": []}


def with_todays_keys(result: Mapping[str, Any]) -> Result:
    """A stored result, with empty values for the keys that later editions added."""
    return cast(Result, result if "dispositions" in result else _from_edition_1(dict(result)))


def _from_edition_1(result: Json) -> Json:
    table = [
        group | {"rows": [row | {"with_left_out": None} for row in group["rows"]]}
        for group in result["table"]
    ]
    return _with_checks(result) | {
        "dispositions": [],
        "decision_rule": [],
        "limits": [_LIMIT | limit for limit in result["limits"]],
        "runs": [_with_checks(run) for run in result["runs"]],
        "table": table,
    }


def _with_checks(scope: Json) -> Json:
    return scope | {"checks": [_check(check) for check in scope["checks"]]}


def _check(check: Json) -> Json:
    unmet = check["status"] in ("fail", "missing")
    observed = check["observed"] if check["status"] == "fail" else ""
    return check | {
        "cause": "",
        "finding": in_words(observed, check["limit"], check["detail"]) if unmet else "",
        "grounds": "",
        "open_to": [],
        "decision": "",
        "needs_reason": unmet and check["required"],
    }
