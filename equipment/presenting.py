"""A saved worksheet, laid out with its verdicts and working."""

from typing import Any

from equipment.models import Calibration
from methods.equations.working import print_step
from methods.framework.display import quantities, sentence, with_unit
from methods.output.listing import list_inputs
from methods.quantities.kinds import System


def lay_out(calibration: Calibration, system: System) -> dict[str, Any]:
    procedure = calibration.worksheet
    bench = procedure.apply(calibration.readings)
    readings = procedure.readings.load(calibration.readings)
    return {
        "blocks": list_inputs(readings, calibration.item.firm.zone),
        "checks": [
            {
                "title": each.title,
                "clause": each.clause,
                "status": each.status,
                "observed": sentence(each.finding.observed, system, quantities(each.finding.limit)),
                "limit": sentence(each.finding.limit, system),
                "detail": each.finding.detail,
            }
            for each in bench.verdicts
        ],
        "steps": [
            {"step": step, "line": print_step(step, system), "figure": with_unit(step, system)}
            for step in bench.worksheet.steps.values()
            if step.known
        ],
    }
