"""EPA Method 5F, from 40 CFR 60 Appendix A-3 (2019): nonsulfate particulate matter."""

from dataclasses import replace

from methods.framework.variants import amended, substituted
from methods.published import epa5
from methods.published.epa5 import catch as acetone
from methods.published.epa5f import checks, chromatography, titration, weighing
from methods.published.epa5f.catch import work_catch
from methods.published.epa5f.inputs import Method5FFile, Method5FPlan, Method5FRun
from methods.shared.train import lab_checks

METHOD = replace(
    epa5.METHOD,
    id="epa-5f",
    title="EPA Method 5F",
    fraction_names={"pm": "Nonsulfate PM"},
    summary="Gas is drawn isokinetically through a Method 5 train heated to 160 °C. The filter "
    "and probe rinse are extracted with water, and the sulfate is measured by ion chromatography "
    "or titration. Filterable PM here means nonsulfate PM: the dried residue, less its sulfate "
    "as ammonium sulfate.",
    file=Method5FFile,
    plan=Method5FPlan,
    run=Method5FRun,
    weighing=weighing.RULES,
    passes=substituted(epa5.METHOD.passes, {acetone.work_catch: work_catch}),
    rules=amended(
        epa5.METHOD.rules,
        own=(
            *lab_checks.constant_weight_rules(weighing.RULES),
            *checks.RULES,
            *chromatography.RULES,
            *titration.RULES,
        ),
        without=(
            *acetone.RULES,
            lab_checks.desiccation,
            lab_checks.tare_conditions,
            lab_checks.tare_exposure,
        ),
    ),
    results={
        **epa5.METHOD.results,
        "Catch": [
            "residue_mass",
            "insoluble_mass",
            "dissolved_mass",
            "sulfate_mass",
            "blank_correction",
            "pm_mass",
        ],
    },
    takes_back_half=False,
)

METHODS = (METHOD,)
