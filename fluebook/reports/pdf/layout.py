"""Cuts a test's tables to the width of a page."""

from fluebook.methods.document import Json
from fluebook.methods.results import DETECTION_MARKS

RUNS_ACROSS = 4


def laid_out(chapter: Json) -> Json:
    result = chapter["result"]
    spans = [slice(n, n + RUNS_ACROSS) for n in range(0, len(result["runs"]), RUNS_ACROSS)]
    marks = {mark for scope in (result, *result["runs"]) for mark in scope["detection"].values()}
    return chapter | {
        "run_tables": [_run_table(result, span, last=span is spans[-1]) for span in spans],
        "check_tables": [_check_table(result["runs"][span]) for span in spans],
        "headlines": headlines(result),
        "marks": [each for each in DETECTION_MARKS.items() if each[0] in marks],
        "warnings": _warnings(result),
        "reasons": _by_reason(chapter["shortfalls"]),
    }


def headlines(result: Json) -> list[Json]:
    """For each fraction, the first of its results that has an average."""
    rows = [row for group in result["table"] for row in group["rows"]]
    chosen = []
    for fraction in result["average_runs"]:
        names = (f"{fraction}_concentration", f"{fraction}_concentration_wet", fraction)
        used = result["average_runs"][fraction]
        own = [
            row | {"order": n, "used": used} for n, row in enumerate(rows) if row["name"] in names
        ]
        chosen += sorted(own, key=lambda row: not row["average"]["figure"])[:1]
    return sorted(chosen, key=lambda row: row["order"])


def _run_table(result: Json, span: slice, *, last: bool) -> Json:
    groups = [
        {
            "heading": group["heading"],
            "rows": [row | {"runs": row["runs"][span]} for row in group["rows"]],
        }
        for group in result["table"]
    ]
    return {"runs": result["runs"][span], "groups": groups, "with_average": last}


def _check_table(runs: list[Json]) -> Json:
    by_run = [{check["id"]: check for check in run["checks"]} for run in runs]
    rules = {check["id"]: check for run in runs for check in run["checks"]}
    rows = []
    for check_id, rule in rules.items():
        cells = [checks.get(check_id) for checks in by_run]
        limits = {cell["limit"] for cell in cells if cell and cell["limit"]}
        rows.append(
            {"rule": rule, "cells": cells, "limit": limits.pop() if len(limits) == 1 else ""}
        )
    return {"runs": runs, "rows": rows}


def _warnings(result: Json) -> list[Json]:
    found: dict[tuple[str, ...], Json] = {}
    for run in result["runs"]:
        for check in run["checks"]:
            if check["status"] in ("warn", "fail"):
                same = (
                    check["id"],
                    check["status"],
                    check["observed"],
                    check["limit"],
                    check["detail"],
                )
                found.setdefault(same, check | {"runs": []})["runs"].append(run["id"])
    return sorted(found.values(), key=lambda check: check["status"])


def _by_reason(shortfalls: list[Json]) -> list[tuple[str, list[Json]]]:
    grouped: dict[str, list[Json]] = {}
    for shortfall in shortfalls:
        grouped.setdefault(shortfall["reason"], []).append(shortfall)
    return list(grouped.items())
