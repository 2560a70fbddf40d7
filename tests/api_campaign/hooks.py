"""Steers most generated requests onto real records, so that they get past the first refusal.

A value is replaced only by one of its own type, so a request meant to be invalid stays so.
"""

import copy
import json
import os
import random
from pathlib import Path

import requests
import schemathesis

RECORDS = json.loads(Path(os.environ["CAMPAIGN_RECORDS"]).read_text())
ROOT = "/api/v1/"
ODD_VALUES = [
    None,
    "",
    " ",
    0,
    -1,
    1e308,
    "0 g",
    "-1 mL",
    "1e99 K",
    "1/0",
    True,
    [],
    {},
    [{}],
    [None],
    "é\u2028",
]
ODD_VALUES += ["1970-01-01T00:00+23:59", "2200-12-31T23:59-23:59", "9" * 70]

chance = random.Random(0)


def is_id(value):
    return type(value) is int and 0 < value < 10**15


def damaged(value):
    """The same document, with one part of it replaced."""
    if not isinstance(value, dict | list) or not value or chance.random() < 0.15:
        return chance.choice(ODD_VALUES)
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value = copy.copy(value)
    value[key] = damaged(value[key])
    return value


def steered(key, value):
    if chance.random() < 0.1:
        return value
    if type(value) is int and RECORDS["ids"].get(key):
        return chance.choice(RECORDS["ids"][key])
    if key in RECORDS["likely"] and type(value) is type(RECORDS["likely"][key][0]):
        likely = chance.choice(RECORDS["likely"][key])
        odd = damaged(likely) if chance.random() < 0.5 else likely
        return odd if isinstance(odd, dict) and isinstance(likely, dict) else likely
    return value


def current_version(case):
    address = case.operation.base_url.rstrip("/") + case.formatted_path
    headers = {"Authorization": f"Bearer {RECORDS['tokens']['everyone']}"}
    answer = requests.get(
        address.replace("/equipment/", "/") if "/runs/" in address else address, headers=headers
    )
    return answer.json().get("version", 0) if answer.ok else 0


@schemathesis.hook
def before_call(context, case, kwargs):
    route, path = case.path.removeprefix(ROOT).partition("/")[0], case.path_parameters
    if path and is_id(path.get("id")):
        path["id"] = steered(route, path["id"])
    if isinstance(case.body, dict):
        body = {key: steered(key, value) for key, value in case.body.items()}
        if type(body.get("version")) is int and body["version"] >= 0 and is_id(path.get("id")):
            body["version"] = current_version(case)
        case.body = body
