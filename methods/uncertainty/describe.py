"""A test's uncertainties as plain data, with figures ready to print."""

import re
from collections.abc import Mapping, Sequence

from methods.engine import calculate
from methods.equations.expression import Step, Term
from methods.equations.worksheet import names_in
from methods.framework.display import figure
from methods.output.estimates import BudgetShare, EstimateCell, EstimateRow, Uncertainty
from methods.output.outcome import Outcome
from methods.quantities.kinds import System
from methods.quantities.numbers import rounded
from methods.schema.results import LIMITABLE
from methods.uncertainty.instruments import INSTRUMENTS
from methods.uncertainty.simulation import (
    COVERAGE,
    COVERAGE_FACTOR,
    SEED,
    TRIALS,
    Estimate,
    Simulation,
)
from methods.uncertainty.sources import Sources
from methods.uncertainty.tolerances import Tolerance, read_tolerances

NOT_STATED = "not stated"
_OTHER_RESULTS = re.compile(
    r"species_.*_(concentration|concentration_wet|per_heat_input)|pair_(concentration|rate_adjusted)"
)
_LEAST_SHARE = 0.05

_METHOD = (
    f"Expanded uncertainties have a coverage factor k = {COVERAGE_FACTOR}, raised where needed to "
    f"cover {COVERAGE * 100:.0f} % of {TRIALS:,} Monte Carlo trials (seed {SEED}) run through the "
    "same equations as the results. An instrument's calibration error is common to all points and "
    "runs, and does not shrink on averaging. A budget gives each instrument's share of the "
    "variance. Only the tolerances listed are counted. Left out are how well the sample represents "
    "the stack (traverse, isokinetics, cut size), variation of the process, losses in recovery, "
    "contamination or leakage that the method does not correct, and the method's own constants "
    "and assumed values."
)


def result_names(outcome: Outcome) -> list[str]:
    """Concentrations and rates. A method that catches no particles has its moisture."""
    patterns = (name for names in outcome.method.results.values() for name in names)
    return [
        name
        for name in names_in((run.worksheet for run in outcome.runs), patterns)
        if name in LIMITABLE or name in outcome.method.fractions or _OTHER_RESULTS.fullmatch(name)
    ]


def simulation_of(outcome: Outcome, tolerances: Mapping[str, Tolerance]) -> Simulation:
    # Result by result, so that the runs' trials are let go as each average is taken.
    sheets = [*(run.worksheet for run in outcome.runs), outcome.average]
    steps = (sheet.steps.get(name) for name in result_names(outcome) for sheet in sheets)
    return Simulation([step for step in steps if step and step.known], Sources(outcome), tolerances)


def describe_uncertainty(test_file: object, tolerances: object, system: System) -> Uncertainty:
    """The uncertainties of a test file, from seeded trials. Bad input raises `InputError`."""
    return describe_outcome(calculate(test_file), read_tolerances(tolerances), system)


def describe_outcome(
    outcome: Outcome, tolerances: Mapping[str, Tolerance], system: System
) -> Uncertainty:
    simulation = simulation_of(outcome, tolerances)
    estimates = simulation.run()
    rows = (_result(outcome, name, estimates, system) for name in result_names(outcome))
    results = [row for row in rows if row]
    return {
        "method": " ".join([_METHOD, *_reasons_withheld(results)]),
        "trials": TRIALS,
        "seed": SEED,
        "tolerances": [
            {
                "key": key,
                "label": each.instrument.label,
                "tolerance": each.text,
                "basis": each.basis,
            }
            for key, each in tolerances.items()
            if key in simulation.instruments
        ],
        "results": results,
    }


def _result(
    outcome: Outcome, name: str, estimates: Mapping[Step, Estimate], system: System
) -> EstimateRow | None:
    steps = [run.worksheet.steps.get(name) for run in outcome.runs]
    sample = next((step for step in steps if step in estimates), None)
    if sample is None:
        return None
    limits = outcome.limits_on(name)

    def cell(step: Step | None) -> EstimateCell:
        if step is None or step not in estimates:
            return {"figure": "", "expanded": "", "percent": "", "withheld": "", "budget": []}
        return _cell(step, estimates[step], system, limits)

    average = cell(outcome.average.steps.get(name))
    return {
        "name": name,
        "label": sample.label,
        "unit": sample.kind.label(system),
        "average": average if average["figure"] else None,
        "runs": [
            {"id": run.run.id, **cell(step)} for run, step in zip(outcome.runs, steps, strict=True)
        ],
        "budget": average["budget"],
    }


def _cell(step: Step, estimate: Estimate, system: System, limits: Sequence[Term]) -> EstimateCell:
    assert step.value is not None
    shown: EstimateCell = {
        "figure": figure(step, system, limits),
        "withheld": estimate.withheld,
        "expanded": NOT_STATED,
        "percent": "",
        "budget": [],
    }
    if estimate.withheld:
        return shown
    exported = step.kind.unit("metric")
    return shown | {
        "expanded": rounded(estimate.expanded / step.kind.unit(system).scale, 2),
        "percent": rounded(100 * estimate.expanded / abs(float(step.value)), 2)
        if step.value
        else "",
        "budget": _budget(estimate),
        "values": {
            "value": float(exported.from_si(step.value)),
            "standard": estimate.standard / exported.scale,
            "expanded": estimate.expanded / exported.scale,
            "unit": step.kind.exported_as or step.kind.metric,
        },
    }


def _budget(estimate: Estimate) -> list[BudgetShare]:
    whole = sum(estimate.variances.values())
    shares = {key: 100 * part / whole for key, part in estimate.variances.items() if whole}
    return [
        {"key": key, "label": INSTRUMENTS[key].label, "share": rounded(share, decimals=1)}
        for key, share in sorted(shares.items(), key=lambda item: -item[1])
        if share > _LEAST_SHARE
    ]


def _reasons_withheld(results: Sequence[EstimateRow]) -> list[str]:
    labels: dict[str, dict[str, None]] = {}
    for row in results:
        for cell in (*row["runs"], row["average"]):
            if cell and cell["withheld"]:
                labels.setdefault(cell["withheld"], {})[row["label"]] = None
    return [
        f"Where an uncertainty is not stated ({'; '.join(results)}), {reason}."
        for reason, results in labels.items()
    ]
