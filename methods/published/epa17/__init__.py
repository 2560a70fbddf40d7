"""EPA Method 17: Method 5's calculations, with the filter inside the stack."""

from dataclasses import replace

from methods.framework.variants import amended
from methods.published import epa5
from methods.published.epa5.sampling_checks import filter_temperature, probe_temperature
from methods.published.epa17.blockage import blockage, work_blockage
from methods.published.epa17.inputs import Method17File, Method17Plan, Method17Run

METHOD = replace(
    epa5.METHOD,
    id="epa-17",
    title="EPA Method 17",
    citation="40 CFR 60, Appendix A-6",
    summary="Gas is drawn isokinetically from points across the stack, through a filter that sits "
    "inside it at stack temperature. Particulate matter is the mass gained by the filter and by "
    "the evaporated acetone rinse of the nozzle and holder. The calculations are Method 5's.",
    file=Method17File,
    plan=Method17Plan,
    run=Method17Run,
    passes=(*epa5.METHOD.passes, work_blockage),
    rules=amended(
        epa5.METHOD.rules, own=(blockage,), without=(filter_temperature, probe_temperature)
    ),
    results={**epa5.METHOD.results, "Sample": [*epa5.METHOD.results["Sample"], "blockage"]},
    takes_back_half=True,
)

METHODS = (METHOD,)
