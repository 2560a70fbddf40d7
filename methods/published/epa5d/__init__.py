"""EPA Method 5D, from 40 CFR 60 Appendix A-3 (2019)."""

from dataclasses import replace

from methods.framework.scheme import Scheme, always
from methods.framework.variants import amended, substituted
from methods.published import epa5
from methods.published.epa5d import average, flow, sampling_checks, site_checks
from methods.published.epa5d.inputs import Method5DFile, Method5DPlan, Method5DRun
from methods.schema.plan_inputs import IsokineticInputs
from methods.shared.train.flow import work_flow as method5_flow
from methods.shared.train.isokinetics import work_points as method5_points
from methods.shared.train.site_checks import velocity_gauge

METHOD = replace(
    epa5.METHOD,
    id="epa-5d",
    title="EPA Method 5D",
    summary="The exhaust of a positive pressure fabric filter is sampled isokinetically with a "
    "Method 5 or Method 17 train, at one or more stacks, roof vents or compartments. Where the gas "
    "is too slow for a pitot tube, its velocity comes from the flow at the inlet and the air that "
    "dilutes it. Over several sites, the average concentration is total mass over total volume.",
    file=Method5DFile,
    plan=Method5DPlan,
    run=Method5DRun,
    scheme=always(Scheme(inputs=IsokineticInputs, points="listed")),
    passes=substituted(
        epa5.METHOD.passes,
        {method5_flow: flow.work_flow, method5_points: flow.work_points},
    ),
    rules=amended(
        epa5.METHOD.rules,
        own=(*sampling_checks.RULES, *site_checks.RULES),
        without=(velocity_gauge,),
    ),
    results={**epa5.METHOD.results, "Fabric filter": ["inlet_flow", "dilution_flow", "site_area"]},
    weighted_mean=average.mean_by_volume,
    summary_passes=(average.work_weighted_averages,),
    summary_rules=(*epa5.METHOD.summary_rules, *site_checks.SUMMARY_RULES),
    takes_back_half=False,
)

METHODS = (METHOD,)
