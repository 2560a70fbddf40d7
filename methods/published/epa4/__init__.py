"""EPA Method 4, from 40 CFR 60 Appendix A-3 (2019)."""

from methods.framework.declaration import Method, own_run_count
from methods.published.epa4 import (
    approximation_checks,
    checks,
    moisture,
    reference,
    reference_checks,
)
from methods.published.epa4.inputs import Method4File, Method4Plan, Method4Run
from methods.published.epa5 import weighing

METHOD = Method(
    id="epa-4",
    title="EPA Method 4",
    family="Moisture",
    citation="40 CFR 60, Appendix A-3 (2019)",
    summary="In the reference procedure, gas is drawn at a steady rate from points across the "
    "stack, through chilled impingers and silica gel. Moisture is the water caught, as vapour, "
    "over the whole volume sampled, and is never more than saturated gas can hold. It can also be "
    "worked from a fuel sample's F factors. The other procedures give only an estimate.",
    file=Method4File,
    plan=Method4Plan,
    run=Method4Run,
    reference_temperature="20 degC",
    fractions=("moisture",),
    # It has no containers, but a lab may tare a filter by the rules of any method.
    weighing=weighing.RULES,
    passes=(moisture.work_moisture, reference.work_calibration, reference.work_calibration_series),
    rules=(*checks.RULES, *reference_checks.RULES, *approximation_checks.RULES),
    results={
        "Moisture": [
            "moisture",
            "moisture_measured",
            "moisture_saturated",
            "moisture_from_hydrogen",
            "moisture_from_air",
            "moisture_from_free_water",
        ],
        "Sample": [
            "sampling_time",
            "meter_volume",
            "leak_corrected_volume",
            "meter_factor_used",
            "sampling_rate",
            "sample_volume",
            "water_collected",
            "vapour_volume",
        ],
        "Stack gas": ["stack_temperature", "stack_pressure"],
    },
    point_results={"meter_volume": "Metered volume", "rate_ratio": "Rate over the mean"},
    runs_needed=0,
    summary_rules=(own_run_count,),
)

METHODS = (METHOD,)
