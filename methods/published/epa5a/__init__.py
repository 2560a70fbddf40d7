"""EPA Method 5A, from 40 CFR 60 Appendix A-3 (2019)."""

from dataclasses import replace

from methods.framework.variants import amended, substituted
from methods.published import epa5
from methods.published.epa5 import catch as acetone_catch
from methods.published.epa5a import catch, checks, weighing
from methods.published.epa5a.inputs import Method5AFile, Method5APlan, Method5ARun
from methods.shared.catch import WHOLE_GAINS

METHOD = replace(
    epa5.METHOD,
    id="epa-5a",
    title="EPA Method 5A",
    summary="Fume from asphalt processing or roofing is drawn isokinetically through a glass "
    "fibre filter held at 42 °C, behind a precollector cyclone if the gas is wet. Particulate "
    "matter, oil included, is the mass gained by the filter and by the evaporated "
    "1,1,1-trichloroethane (TCE) rinse. Water from the precollector counts towards the moisture.",
    file=Method5AFile,
    plan=Method5APlan,
    run=Method5ARun,
    weighing=weighing.RULES,
    passes=substituted(epa5.METHOD.passes, {acetone_catch.work_catch: catch.work_catch}),
    rules=amended(
        epa5.METHOD.rules, own=(*catch.RULES, *checks.RULES), without=acetone_catch.RULES
    ),
    results={
        **epa5.METHOD.results,
        "Catch": [
            "filter_gain",
            "rinse_gain",
            "rinse_water_gain",
            *WHOLE_GAINS,
            "blank_correction",
            "pm_mass",
        ],
    },
    clauses={
        "vapour_volume": "Method 5A Eq. 5A-1",
        "moisture_measured": "Method 5A Eq. 5A-2",
        "moisture": "Method 5A §12.4",
    },
    takes_back_half=False,
)

METHODS = (METHOD,)
