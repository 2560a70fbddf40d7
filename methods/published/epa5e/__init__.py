"""EPA Method 5E, from 40 CFR 60 Appendix A-3 (2019): wool fibreglass insulation plants."""

from dataclasses import replace

from methods.framework.variants import amended, substituted
from methods.published import epa5
from methods.published.epa5.catch import work_catch
from methods.published.epa5e import carbon, carbon_checks, filterable
from methods.published.epa5e.inputs import Method5EFile, Method5EPlan, Method5ERun
from methods.schema.results import emission_results
from methods.shared.catch import WHOLE_GAINS
from methods.shared.train.lab_checks import constant_weight_rules

METHOD = replace(
    epa5.METHOD,
    id="epa-5e",
    title="EPA Method 5E",
    summary="Gas is drawn isokinetically through a Method 5 train whose impingers hold sodium "
    "hydroxide. Filterable matter is weighed, after drying at room temperature. Condensed matter "
    "is the organic carbon in the impingers, and total PM is the sum of the two.",
    file=Method5EFile,
    plan=Method5EPlan,
    run=Method5ERun,
    fractions=("pm", "cpm", "total_pm"),
    weighing=filterable.WEIGHING,
    passes=(
        *substituted(epa5.METHOD.passes, {work_catch: filterable.work_filterable}),
        carbon.work_condensed,
    ),
    rules=amended(
        epa5.METHOD.rules,
        own=(
            *constant_weight_rules(filterable.WEIGHING),
            *filterable.RULES,
            *carbon_checks.RULES,
        ),
    ),
    results={
        **emission_results("total_pm", "pm", "cpm"),
        "Catch": [
            "filter_gain",
            "water_rinse_gain",
            "rinse_gain",
            *WHOLE_GAINS,
            "water_blank_correction",
            "blank_correction",
            "pm_mass",
            "organic_carbon",
            "cpm_mass",
            "total_pm_mass",
        ],
        "Sample": epa5.METHOD.results["Sample"],
        "Stack gas": epa5.METHOD.results["Stack gas"],
    },
    takes_back_half=False,
)

METHODS = (METHOD,)
