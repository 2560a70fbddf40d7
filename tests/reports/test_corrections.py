"""Reports that release 0.1.0 signed, under the corrections made since."""

import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from methods.framework import corrections
from methods.output.document import ENGINE
from reports.pdf.attached import attachments_of
from reports.pdf.comparing import compare_allowing_corrections
from tests.methods.support import REMOVE, case, changed, decided, result_of, trial, with_filters
from tests.methods.test_lapsed_balance import weighed
from tests.reports.samples import bare
from tests.reports.test_verifying import carrying, edited, sign

SIGNED = Path(__file__).parent.parent / "released" / "0.1.0" / "reports"


def attached_to(name):
    return {
        each.alternative_name: each.content
        for each in PdfReader(SIGNED / f"{name}.pdf").attachment_list
    }


@pytest.mark.parametrize(
    ("name", "correction", "both_values"),
    [
        (
            "one-run-verdict",
            corrections.NO_VERDICT_BY_DROPPING_RUNS,
            "verdict: reported within, recalculated unknown",
        ),
        (
            "non-detect-blank",
            corrections.BLANK_SPARES_NON_DETECT,
            "run 1, pm_mass: reported -0.125 mg, recalculated 1.0 mg",
        ),
        ("diesel-boiler", None, "all agree"),
    ],
)
def test_an_honest_old_report_verifies_and_both_values_are_stated(
    command, name, correction, both_values
):
    report = (SIGNED / f"{name}.pdf").read_bytes()
    status, said = command(report)
    assert (status, both_values in said) == (0, True)
    assert ("CORRECTED SINCE" in said) == bool(correction)
    (test,) = json.loads(command(report, "--json")[1])["tests"].values()
    assert test["corrections"] == ([correction.sentence] if correction else [])


@pytest.mark.parametrize(
    ("name", "forgery"),
    [
        ("one-run-verdict", {"limits.0.verdict": "exceeds"}),
        ("one-run-verdict", {"limits.0.figure": "0.001124"}),
        ("one-run-verdict", {"engine": ENGINE}),
        ("non-detect-blank", {"runs.0.results.pm_mass.value": -0.126}),
        ("non-detect-blank", {"runs.0.results.velocity.value": 1}),
        ("diesel-boiler", {"limits.0.verdict": "unknown"}),
    ],
)
def test_any_other_difference_still_fails(command, name, forgery):
    files = attached_to(name)
    assert command(sign(carrying(files)))[0] == 0
    assert command(sign(carrying(edited(files, "results-1.json", forgery))))[0] == 1


TOUCHED_BY = {
    corrections.BLANK_SPARES_NON_DETECT: changed(
        with_filters(1, 1, 1), {"runs.*.containers.rinse.detection_limit": "10 mg"}
    ),
    corrections.OPERATING_HOURS: with_filters(24, 24, 24)
    | {"limits": [{"result": "pm_rate", "value": "15 ton/yr"}]},
    corrections.NO_SHARE_BELOW_ZERO: with_filters(-20, -20, -20),
    corrections.RUNS_COUNTED_BY_LIMIT: trial("201a-run-count"),
    corrections.ISO_SETS_NO_RUN_COUNT: case("iso-25597-cyclones"),
    corrections.NO_VERDICT_BY_DROPPING_RUNS: trial("run-left-out"),
    corrections.LAPSED_BALANCE: weighed("epa-5g", "2026-07-01T10:00Z"),
    corrections.METER_READ_ONCE: changed(case("epa-5-saturated"), {"runs.0.meter_end": REMOVE}),
}


@pytest.mark.parametrize("correction", corrections.REGISTER, ids=lambda each: each.id)
def test_each_correction_can_be_undone_and_is_named_alone(correction):
    with corrections.undone(corrections.REGISTER):
        old = result_of(TOUCHED_BY[correction]) | {"engine": "0.1.0, edition 1"}
    comparison = compare_allowing_corrections(old, TOUCHED_BY[correction])
    assert (comparison.differences, comparison.corrections) == ([], [correction.sentence])


@pytest.mark.parametrize(
    ("name", "forgery"),
    [
        ("test-1.json", {"dispositions": []}),
        ("test-1.json", {"dispositions.0.approval": "Another letter"}),
        ("results-1.json", {"dispositions.0.by": "The agency"}),
    ],
)
def test_verify_holds_a_report_to_its_dispositions(command, name, forgery):
    content = bare(trial("run-left-out") | {"dispositions": [decided("isokinetic", "accept")]})
    files = {name: data for name, _, data in attachments_of(content)}
    assert command(sign(carrying(files)))[0] == 0
    assert command(sign(carrying(edited(files, name, forgery))))[0] == 1
