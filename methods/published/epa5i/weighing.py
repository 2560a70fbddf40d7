"""Method 5I §8.1.2: weighing the whole filter assembly."""

from dataclasses import replace
from datetime import timedelta

from methods.equations.expression import fixed
from methods.framework.checks import Finding, all_of, each_within, lacking, rule
from methods.published.epa5 import weighing
from methods.published.epa5i.inputs import FILTER, Method5IWork
from methods.quantities import kinds
from methods.schema.containers import STAGES, Container, Stage, Weighing
from methods.schema.weighing import OvenRoute, WeighingRule
from methods.shared.train import lab_checks

_CLAUSE = "Method 5I §8.1.2"
_OVEN = OvenRoute(
    temperature=(fixed("100 degC", kinds.TEMPERATURE), fixed("110 degC", kinds.TEMPERATURE)),
    time=(fixed("2 h", kinds.HOURS), fixed("1000 h", kinds.HOURS)),
    cooling=timedelta(hours=2),
)

RULES: dict[Stage, WeighingRule] = {
    stage: replace(
        usual,
        clause=clause,
        summary=usual.summary.replace("2 to 3 h", "2 h or more"),
        oven=_OVEN,
    )
    for (stage, usual), clause in zip(
        weighing.RULES.items(), (_CLAUSE, "Method 5I §11.1"), strict=True
    )
}


def _weighings(work: Method5IWork) -> list[Weighing]:
    assemblies = work.run.holding(FILTER).values()
    return [each for assembly in assemblies for each in (*assembly.tare, *assembly.final)]


def _once_all_are_weighed(work: Method5IWork, finding: Finding) -> Finding:
    assemblies = work.run.holding(FILTER).values()
    weighed = assemblies and all(each.tare and each.final for each in assemblies)
    if finding.met is not False and not weighed:
        return lacking("Each filter assembly's tare and final weighings")
    return finding


@rule(
    "Humidity while weighing",
    _CLAUSE,
    "fail",
    "At most 50 % at each weighing of a filter assembly.",
    cause="weighing",
)
def weighing_humidity(work: Method5IWork) -> Finding:
    humidities = [each.humidity for each in _weighings(work)]
    return _once_all_are_weighed(work, each_within(humidities, high=fixed("50 %", kinds.PERCENT)))


@rule(
    "Exposure while weighing",
    _CLAUSE,
    "fail",
    "A filter assembly is out of the desiccator for at most 2 minutes, where that is recorded.",
    cause="weighing",
)
def weighing_exposure(work: Method5IWork) -> Finding | None:
    exposures = [each.exposure for each in _weighings(work)]
    if not any(each.known for each in exposures):
        return None
    return _once_all_are_weighed(work, each_within(exposures, high=fixed("2 min", kinds.TIME)))


@rule(
    "Same drying before and after",
    _CLAUSE,
    "fail",
    "A filter assembly is oven dried for both its tare and its final weight, or for neither.",
    cause="weighing",
)
def drying_procedure(work: Method5IWork) -> Finding:
    def judge(assembly: Container) -> Finding:
        dryings = [assembly.drying(stage) for stage in STAGES]
        in_oven = [each.oven_temperature.known or each.oven_time.known for each in dryings]
        if not all(
            oven or each.desiccated_from for oven, each in zip(in_oven, dryings, strict=True)
        ):
            return lacking("How it was dried before the tare and before the final weighing")
        return Finding(in_oven[0] == in_oven[1]).if_unmet("Oven dried for only one of its weights.")

    findings = [
        (FILTER.label_for(key), judge(each)) for key, each in work.run.holding(FILTER).items()
    ]
    return all_of(findings) if findings else lacking(FILTER.label)


CHECKS = (
    lab_checks.desiccation.under(
        f"{_CLAUSE} and §11.1",
        requirement="24 h before a filter's first tare and before each first final weighing, or "
        "2 h after the oven.",
    ),
    lab_checks.tare_conditions.under(_CLAUSE),
    lab_checks.analytical_balance.under("Method 5I §10.2"),
    weighing_humidity,
    weighing_exposure,
    drying_procedure,
)
