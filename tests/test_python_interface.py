import doctest

import pytest

import fluebook
from tests.methods.support import case, trial
from tests.services import ROOT

SIGNED = ROOT / "tests" / "released" / "0.1.0"


def test_the_manuals_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = ROOT / "docs" / "programmer" / "python.md"
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 10) == (0, True)


def test_a_withheld_verdict_says_why():
    (limit,) = fluebook.calculate(trial("one-run-verdict")).limits
    assert limit.verdict == "unknown"
    assert "run" in limit.withheld


def test_a_corrected_report_verifies_and_a_changed_one_does_not():
    report = (SIGNED / "reports" / "non-detect-blank.pdf").read_bytes()
    found = fluebook.verify(report)
    assert found.verified
    assert any("pm_mass" in each for each in found.corrected)
    assert not fluebook.verify(report + b"%").verified


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fluebook.read(b"[]"), "one JSON object"),
        (lambda: fluebook.read(b"{"), "JSON"),
        (lambda: fluebook.verify(b"text"), "not a PDF"),
        (lambda: fluebook.verify(SIGNED / "report.pdf", trust=[b"text"]), "not a certificate"),
        (lambda: fluebook.calculate(case("epa-17"), units="si"), "'us' or 'metric'"),
        (lambda: fluebook.render(case("epa-17"), paper="A3"), "'letter' or 'a4'"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
