import json

import pytest

from config.cli import main
from methods.engine import calculate
from methods.output.document import describe
from methods.schema.errors import InputError
from methods.schema.reader import read_json
from methods.uncertainty.tolerances import read_tolerances
from tests.limits.capped import OverTheCap, capped, refusal
from tests.methods.support import CASES, case, changed

BASE = case("epa-5-saturated")
RUN = BASE["runs"][0]


def calculated(content):
    return calculate(read_json(content))


def with_runs(runs):
    return json.dumps(
        BASE | {"runs": [run | {"id": str(n)} for n, run in enumerate(runs)]}
    ).encode()


def with_change(path, value):
    return json.dumps(changed(BASE, {path: value})).encode()


def test_the_caps_stop_a_child():
    with pytest.raises(OverTheCap, match="memory"):
        capped(bytearray, 200_000_000, megabytes=100)
    with pytest.raises(OverTheCap, match="stopped"):
        capped(sum, range(10**12), seconds=1)


BEYOND = {
    "bytes": (lambda: b" " * 10_000_001, "limit of 10 MB"),
    "values": (lambda: b"[" + b"[]," * 3_000_000 + b"1]", "1,000,000 values"),
    "nesting": (lambda: b"[" * 900_000, "32 levels"),
    "an unclosed string": (lambda: b'"' + b'\\"' * 4_000_000, "not valid JSON"),
    "digits": (lambda: b"1" * 9_000_000, "40 characters"),
    "exponent": (lambda: b"1e999999999", "at most 300"),
    "a reading's exponent": (lambda: with_change("runs.0.meter_end", "1e999 ft3"), "too large"),
    "a long quantity": (lambda: with_change("runs.0.meter_end", "1 " * 10**6), "80 characters"),
    "a long text": (lambda: with_change("runs.0.notes", "x" * 10**6), "4000 characters"),
    "a long choice": (lambda: with_change("format", "x" * 10**6), "not one of"),
    "a long method": (lambda: with_change("method", "x" * 10**6), "not available"),
    "a long time": (lambda: with_change("runs.0.start", "x" * 10**6), "not a time"),
    "a long key": (lambda: with_change("x" * 9 * 10**6, 1), "Unknown key"),
    "runs": (lambda: with_runs([{}] * 101), "at most 100 runs"),
    "an inlet's runs": (
        lambda: with_change("inlet", json.loads(with_runs([{}] * 101))),
        "inlet.runs: A test can have at most 100 runs",
    ),
    "points": (lambda: with_runs([{"points": [{}] * 1001}]), "at most 1,000 rows"),
    "weighings": (
        lambda: with_change("runs.0.containers.filter.tare", [{}] * 400_000),
        "at most 1,000 rows",
    ),
    "containers": (
        lambda: with_change("runs.0.containers", {str(n): {} for n in range(400_000)}),
        "at most 1,000 keys",
    ),
    "rows in all": (lambda: with_runs([{"points": [{}] * 1000}] * 100), "at most 10,000 rows"),
    "faults": (
        lambda: with_runs([{"points": [{f"k{n}": 1 for n in range(900)}] * 200}]),
        "more faults",
    ),
}


@pytest.mark.parametrize("name", BEYOND)
def test_a_test_file_beyond_a_limit_is_refused_briefly(name):
    make, cause = BEYOND[name]
    message = refusal(InputError, calculated, make())
    assert cause in message
    assert len(message) < 100_000


def test_the_largest_test_is_calculated_and_its_results_can_be_read_back():
    """The same twelve readings over and over have the velocity of those twelve."""
    twelve = [{k: v for k, v in each.items() if k != "meter_reading"} for each in RUN["points"]]

    def run_of(count):
        return RUN | {"points": [twelve[n % 12] | {"id": f"P{n}"} for n in range(count)]}

    def velocities(content):
        result = describe(calculated(content), "metric")
        del result["working"]
        attached = read_json(json.dumps(result).encode(), most_bytes=32_000_000, exact=False)
        return [run["results"]["velocity"]["value"] for run in attached["runs"]]

    runs = [run_of(1000), *[run_of(72)] * 99]
    (expected,) = velocities(with_runs([run_of(12)]))
    assert "10,000 rows" in refusal(
        InputError, calculated, with_runs([run_of(1000)] + [run_of(84)] * 99)
    )
    found = capped(velocities, with_runs(runs), megabytes=1200, seconds=120)
    assert found[1:] == pytest.approx([expected] * 99, rel=1e-9)


@pytest.mark.parametrize(
    ("tolerances", "cause"),
    [
        (lambda: {f"k{n}": "1 %" for n in range(400_000)}, "at most 1,000 keys"),
        (lambda: {"k" * 9_000_000: "1 %"}, "Unknown instrument"),
    ],
    ids=["many", "long"],
)
def test_tolerances(tolerances, cause):
    content = json.dumps(tolerances()).encode()
    message = refusal(InputError, lambda: read_tolerances(read_json(content)))
    assert cause in message
    assert len(message) < 1000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["calc", "/dev/zero"], "limit of 10 MB"),
        (["calc", str(CASES / "epa-17.json"), "--tolerances", "/dev/zero"], "limit of 10 MB"),
        (["read", "weighings", "/dev/zero"], "over 20 MB"),
        (["verify", "{huge}"], "limit of 1,000 MB"),
        (["verify", "{huge}", "--trust", "/dev/zero"], "limit of 5 MB"),
    ],
    ids=["calc", "tolerances", "read", "verify", "trust"],
)
def test_commands_do_not_read_a_file_beyond_its_limit(arguments, cause, tmp_path, capfd):
    import reports.pdf.verifying  # noqa: F401

    with (huge := tmp_path / "huge.pdf").open("wb") as file:
        file.truncate(1_000_000_001)

    def status():
        try:
            return main([each.format(huge=huge) for each in arguments])
        except SystemExit as stop:
            return stop.code

    assert capped(status) == 2
    assert cause in capfd.readouterr().err
