"""EPA Method 5I, from 40 CFR 60 Appendix A-3 (2019): low levels of PM, with paired trains."""

from dataclasses import replace

from methods.framework.variants import amended, substituted
from methods.published import epa5
from methods.published.epa5 import catch as corrected_catch
from methods.published.epa5i import catch, pairs, weighing
from methods.published.epa5i.inputs import Method5IFile, Method5IRun
from methods.shared.catch import WHOLE_GAINS
from methods.shared.train import lab_checks

_RULES_OF_ONE_TRAIN = amended(
    epa5.METHOD.rules,
    own=(
        *lab_checks.constant_weight_rules(weighing.RULES),
        *weighing.CHECKS,
        *catch.RULES,
    ),
    without=(corrected_catch.acetone_blank_volume, lab_checks.tare_exposure),
)

METHOD = replace(
    epa5.METHOD,
    id="epa-5i",
    title="EPA Method 5I",
    summary="Two Method 5 trains sample side by side, each with a light filter holder that is "
    "weighed whole. No blank is subtracted. The two concentrations must agree, and their mean is "
    "the result of the pair.",
    file=Method5IFile,
    run=Method5IRun,
    weighing=weighing.RULES,
    passes=(
        *substituted(epa5.METHOD.passes, {corrected_catch.work_catch: catch.work_catch}),
        pairs.work_pair,
    ),
    rules=(*_RULES_OF_ONE_TRAIN, pairs.partner_rule(_RULES_OF_ONE_TRAIN), *pairs.RULES),
    results={
        **epa5.METHOD.results,
        "Catch": ["filter_gain", "rinse_gain", *WHOLE_GAINS, "pm_mass"],
        "Paired trains": ["pair_concentration", "pair_rsd", "pair_rsd_limit"],
    },
    takes_back_half=False,
    observations=pairs.whole_pairs,
    count_runs=pairs.count_whole_pairs,
    summary_rules=(pairs.run_count,),
)

METHODS = (METHOD,)
