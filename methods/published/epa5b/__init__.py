"""EPA Method 5B, from 40 CFR 60 Appendix A-3 (2019)."""

from dataclasses import replace

from methods.framework.variants import amended
from methods.published import epa5
from methods.published.epa5b import checks, weighing
from methods.published.epa5b.inputs import Method5BFile, Method5BPlan, Method5BRun

METHOD = replace(
    epa5.METHOD,
    id="epa-5b",
    title="EPA Method 5B",
    fraction_names={"pm": "Nonsulfuric acid PM"},
    summary="Gas is drawn isokinetically through a probe and a glass fibre filter held at 160 °C. "
    "The filter and the evaporated acetone rinse are then baked at 160 °C for six hours, which "
    "drives off sulfuric acid. What they have gained is nonsulfuric acid particulate matter. "
    "Moisture, velocity and flow are found as in Method 5.",
    file=Method5BFile,
    plan=Method5BPlan,
    run=Method5BRun,
    weighing=weighing.RULES,
    rules=amended(epa5.METHOD.rules, own=checks.RULES),
    takes_back_half=False,
)

METHODS = (METHOD,)
