import copy
import json
from importlib.resources import files
from pathlib import Path

from methods.engine import calculate
from methods.output.document import describe
from methods.schema.errors import InputError

CASES = Path(__file__).parent.parent / "cases"
CASE_NAMES = sorted(
    path.name.removesuffix(".expected.json") for path in CASES.glob("*.expected.json")
)
REMOVE = object()
NOT_JUDGED = None


def case(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def expected(name):
    return case(f"{name}.expected")


def demo_file(name):
    return json.loads(files("config.demo").joinpath(f"{name}.json").read_bytes())


def changed(test_file, changes):
    """A copy with values set by dotted path. `*` is every item, and REMOVE deletes."""
    test_file = copy.deepcopy(test_file)
    for path, value in changes.items():
        _set(test_file, path.split("."), value)
    return test_file


def _set(node, path, value):
    head, *rest = path
    if isinstance(node, list):
        keys = range(len(node)) if head == "*" else [int(head)]
    else:
        keys = list(node) if head == "*" else [head]
    for key in keys:
        if rest:
            _set(node[key] if isinstance(node, list) else node.setdefault(key, {}), rest, value)
        elif value is REMOVE:
            del node[key]
        else:
            node[key] = copy.deepcopy(value)


def result_of(test_file, system="metric"):
    return describe(calculate(test_file), system)


def values_of(test_file, run=0):
    results = result_of(test_file)["runs"][run]["results"]
    return {name: each["value"] for name, each in results.items()}


def status_of(test_file, check_id, run=0):
    """None if the check does not apply."""
    checks = calculate(test_file).runs[run].checks
    return next((check.status for check in checks if check.rule.id == check_id), None)


def problems_of(test_file):
    try:
        calculate(test_file)
    except InputError as error:
        return {problem.location: problem.message for problem in error.problems}
    return {}


def vary(path, setup=None, **by_status):
    """Cases that differ in one value. `ok` passes, and `skip` is not judged."""
    names = {"ok": "pass", "skip": NOT_JUDGED}
    return [
        ((setup or {}) | {path: value}, names.get(status, status))
        for status, values in by_status.items()
        for value in (values if isinstance(values, tuple) else (values,))
    ]


def with_changes(test_file, changes):
    """Paths are within the first run, unless they begin with a slash."""
    for path, value in changes.items():
        test_file = changed(test_file, {path[1:] if path[0] == "/" else f"runs.0.{path}": value})
    return test_file


def trial(name):
    """Invented tests that release 0.1.0 judged wrongly."""
    return json.loads((CASES.parent / "trials" / f"{name}.json").read_text(encoding="utf-8"))


def decided(check, decision, *runs, **more):
    disposition = {
        "check": check,
        "decision": decision,
        "reason": "As agreed.",
        "by": "The manager",
    }
    return disposition | ({"runs": list(runs)} if runs else {}) | more


def limit_of(test_file, index=0):
    return describe(calculate(test_file), "us", with_working=False)["limits"][index]


def with_filters(*milligrams):
    """The outside lab's three valid runs with these catches, and further runs like its first.

    Each run's rinse is 9.0 mg, and its blank correction 0.4 × 140 / 200 = 0.28 mg.
    """
    test_file = trial("outside-lab")
    runs = (test_file["runs"] + test_file["runs"][:1] * len(milligrams))[: len(milligrams)]
    return test_file | {
        "runs": [
            changed(run, {"id": str(number), "containers.filter.net": f"{mass} mg"})
            for number, (run, mass) in enumerate(zip(runs, milligrams, strict=True), 1)
        ]
    }
