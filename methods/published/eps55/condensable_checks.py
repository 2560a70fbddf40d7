"""What the back half adds: Method H §1 to §5.4."""

from datetime import timedelta

from methods.equations.branches import as_number
from methods.equations.expression import fixed
from methods.framework.checks import Finding, all_of, each_within, lacking, rule, within
from methods.published.eps55.inputs import CondensableWork, EpsWork
from methods.published.eps55.readings import at_every_reading
from methods.published.eps55.roles import INORGANIC
from methods.published.eps55.weighing import INORGANIC_RESIDUE
from methods.quantities import kinds
from methods.schema.containers import Container
from methods.schema.roles import Role
from methods.schema.weighing import HoldTime, span
from methods.shared.train.lab_checks import each_container
from methods.shared.train.run import water_in

_CPM = ("cpm",)
_WARMEST = fixed("30 degC", kinds.TEMPERATURE)
HOLD_TIME = HoldTime("Method H §5.4", timedelta(days=14))
_NOT_EVALUATED = "The method has not been evaluated this far. Contact Environment Canada."


@rule(
    "Mist filter temperature",
    "Method H §3.1",
    "fail",
    "At most 30 °C (86 °F) throughout.",
    fractions=_CPM,
)
def cpm_filter_temperature(work: CondensableWork) -> Finding:
    readings = [point.cpm_filter_temperature for point in work.run.points]
    return at_every_reading(work, each_within(readings, high=_WARMEST))


@rule(
    "Filter temperature for CPM",
    "Method H §1",
    "fail",
    "CPM is what passes a filter at 120 ± 14 °C. Judged when the test has its own set point.",
    fractions=_CPM,
)
def cpm_definition(work: EpsWork) -> Finding | None:
    if not work.test.options.filter_set_point.known:
        return None
    readings = [point.filter_temperature for point in work.run.points]
    low, high = fixed("106 degC", kinds.TEMPERATURE), fixed("134 degC", kinds.TEMPERATURE)
    return at_every_reading(work, each_within(readings, low, high))


@rule("Longest sampling time", "Method H §2", "warn", "At most 4 hours.", fractions=_CPM)
def maximum_time(work: CondensableWork) -> Finding:
    return within(work["sampling_time"], high=fixed("4 h", kinds.TIME)).if_unmet(_NOT_EVALUATED)


@rule(
    "Condensate",
    "Method H §2",
    "warn",
    "At most 250 g of water ahead of the silica gel.",
    fractions=_CPM,
)
def condensate(work: CondensableWork) -> Finding:
    water = water_in(trap for trap in work.run.moisture if trap.condenses)
    if water.value is None:
        return lacking(*water.needs)
    most = fixed("250 g", kinds.WATER_MASS)
    return within(as_number(water, kinds.WATER_MASS), high=most).if_unmet(_NOT_EVALUATED)


@rule(
    "Shipping temperature",
    "Method H §5.3",
    "fail",
    "Under 30 °C (86 °F).",
    fractions=_CPM,
    cause="weighing",
)
def shipping_temperature(work: CondensableWork) -> Finding:
    return within(work.run.shipping_temperature, high=_WARMEST, strict=True)


@rule(
    "Hold time",
    HOLD_TIME.clause,
    "fail",
    "Every analysis ends within 14 days of the run's end.",
    cause="weighing",
)
def hold_time(work: CondensableWork) -> Finding:
    sampled = work.run.end
    if sampled is None:
        return lacking("The end of the run")

    def judge(container: Container, _: Role) -> Finding:
        last = container.final[-1].at if container.final else None
        analysed = work.run.analysis_completed if container.net.known else last
        if analysed is None:
            return lacking("The time of the last weighing, or of the analysis for a net mass")
        held = analysed - sampled
        return Finding(
            held <= HOLD_TIME.usual, (span(held),), (f"at most {span(HOLD_TIME.usual)}",)
        )

    return each_container(work, judge)


@rule(
    "Titration",
    "Method H Figure H-4",
    "fail",
    "An inorganic residue that is not constant by its fourth weighing is titrated.",
    fractions=_CPM,
    cause="weighing",
)
def titration(work: CondensableWork) -> Finding | None:
    def judge(jar: Container) -> Finding | None:
        if jar.titrant_volume.exceeds(0):
            return Finding(True, (jar.titrant_volume, " of titrant"))
        if INORGANIC_RESIDUE.needs_titration(jar):
            return Finding(False, ("not titrated",), detail="Sulfuric acid is suspected.")
        if jar.titrant_normality.known and not jar.titrant_volume.known:
            return lacking("Titrant volume, without which no ammonia is subtracted")
        return None

    findings = [
        (INORGANIC.label_for(key), finding)
        for key, jar in work.run.holding(INORGANIC).items()
        if (finding := judge(jar))
    ]
    return all_of(findings) if findings else None


@rule(
    "Titrant normality",
    "Method H §4.2",
    "warn",
    "0.1 N, to 0.005 N, where it is stated; if not, 0.1 N is used. The tolerance is Fluebook's.",
    fractions=_CPM,
    cause="weighing",
)
def titrant_normality(work: CondensableWork) -> Finding | None:
    jars = work.run.holding(INORGANIC).values()
    stated = [jar.titrant_normality for jar in jars if jar.titrant_normality.known]
    low, high = fixed("0.095", kinds.NUMBER), fixed("0.105", kinds.NUMBER)
    return each_within(stated, low, high) if stated else None


RULES = (
    cpm_filter_temperature,
    maximum_time,
    condensate,
    shipping_temperature,
    hold_time,
    titration,
    titrant_normality,
)
