"""How the sample was weighed: Method G §4.1 and §5.3, Method H §5.1 and §5.4."""

from collections.abc import Callable
from fractions import Fraction

from methods.equations.branches import in_general
from methods.equations.expression import Constant, Reading, fixed, mean, standard_deviation
from methods.framework.checks import Finding, all_of, each_within, lacking, rule, within
from methods.framework.declaration import AnyWorkedRun
from methods.published.eps55 import roles, weighing
from methods.published.eps55.parts import only
from methods.quantities import kinds
from methods.schema.containers import Container
from methods.schema.roles import Role
from methods.schema.weighing import span
from methods.shared.train import lab_checks as method5

_OVEN = (fixed("102 degC", kinds.TEMPERATURE), fixed("108 degC", kinds.TEMPERATURE))


def _each_jar(work: AnyWorkedRun, judge: Callable[[Container, Role], Finding]) -> Finding:
    jars = [role for role in work.roles if role.medium == "jar"]
    return method5.each_container(only(work, jars), judge)


def _each_filter(work: AnyWorkedRun, judge: Callable[[Container], Finding]) -> Finding:
    return method5.each_container(
        only(work, [roles.FILTER]),
        lambda each, _: judge(each) if each.tare else lacking("Tare weighings"),
    )


@rule(
    "Reference jar",
    "Method H §5.1",
    "fail",
    "One reference jar is weighed with each jar's tare and with its residue. Otherwise the gain is "
    "not corrected for buoyancy.",
    cause="weighing",
)
def reference_jar(work: AnyWorkedRun) -> Finding:
    def judge(jar: Container, _: Role) -> Finding:
        ends = weighing.last_weighings(jar)
        if len(names := weighing.reference_jars(ends)) > 1:
            detail = "Two reference jars were used, so buoyancy is not corrected."
            return Finding(False, (" and ".join(names),), ("the same jar",), detail)
        if not jar.tare or not jar.final:
            return lacking("Tare and final weighings")
        if not weighing.share_a_reference(ends):
            return lacking("The reference jar's mass at both stages, to correct for buoyancy")
        if not all(each.reference_id for each in ends):
            return lacking("The reference jar's ID at both stages")
        return Finding(True, (names[0],), ("the same jar",))

    return _each_jar(work, judge)


@rule(
    "Jar preparation",
    "Method H §5.1",
    "warn",
    "Before its tare, a jar has at least 6 h at 105 ± 3 °C and 6 h in the desiccator.",
    cause="weighing",
)
def jar_preparation(work: AnyWorkedRun) -> Finding:
    def desiccated(jar: Container) -> Finding:
        ready = weighing.JAR_TARE.ready_at(jar.tare_drying, "jar")
        first = jar.tare[0].at if jar.tare else None
        if ready is None or first is None:
            return lacking("Times of desiccation and of the first tare")
        if first < ready:
            return Finding(False, detail=f"The first tare was {span(ready - first)} early.")
        return Finding(True)

    def judge(jar: Container, _: Role) -> Finding:
        drying = jar.tare_drying
        findings = [
            ("oven temperature", within(drying.oven_temperature, *_OVEN)),
            ("oven time", within(drying.oven_time, low=fixed("6 h", kinds.HOURS))),
            ("desiccation", desiccated(jar)),
        ]
        return all_of(findings) if jar.tare else lacking("Tare weighings")

    return _each_jar(work, judge)


@rule(
    "Repeatability of jar tares",
    "Method H §5.1",
    "warn",
    "The tare weighings of each jar have a standard deviation of at most 0.3 mg.",
    cause="weighing",
)
def tare_repeatability(work: AnyWorkedRun) -> Finding:
    def judge(jar: Container, _: Role) -> Finding:
        masses = weighing.comparable_masses(jar.tare)
        spread = standard_deviation(masses, mean(masses))
        if spread.value is None:
            return lacking("Two tare weighings")
        # A root is a float, and could land either side of a limit that it is exactly on.
        shown = Constant(round(Fraction(spread.value), 15), kinds.CATCH)
        return within(in_general(shown, lambda: spread), high=fixed("0.3 mg", kinds.CATCH))

    return _each_jar(work, judge)


@rule(
    "Check weight",
    "Method H §5.1",
    "warn",
    "A 200 g certified weight, to 0.01 g, is read whenever jars are weighed.",
    cause="weighing",
)
def check_weight(work: AnyWorkedRun) -> Finding:
    low, high = fixed("199.99 g", kinds.WEIGHT), fixed("200.01 g", kinds.WEIGHT)

    def judge(jar: Container, _: Role) -> Finding:
        weighings = [*jar.tare, *jar.final]
        finding = each_within([each.check_weight for each in weighings], low, high)
        read = jar.tare and jar.final and all(each.check_reading.known for each in weighings)
        return finding if finding.met is False or read else lacking("Check weight readings")

    return _each_jar(work, judge)


@rule(
    "Evaporation",
    "Method G §5.3 and H §5.4",
    "warn",
    "Water is driven off at 105 ± 3 °C, and DCM with no oven. Judged where an oven is recorded.",
    cause="weighing",
)
def evaporation(work: AnyWorkedRun) -> Finding | None:
    def judge(oven: Reading, role: Role) -> Finding:
        if role.key in (roles.ORGANIC.key, roles.SOLVENT_BLANK.key):
            return Finding(False, (oven,), ("room temperature",))
        return within(oven, *_OVEN)

    findings = [
        (role.label_for(key), judge(oven, role))
        for role in work.roles
        if role.medium == "jar"
        for key, jar in work.run.holding(role).items()
        if (oven := jar.final_drying.oven_temperature).known
    ]
    return all_of(findings) if findings else None


@rule(
    "Tare conditions",
    "Method G §4.1",
    "warn",
    "Filters are tared at 20 ± 6 °C (68 ± 10 °F).",
    cause="weighing",
)
def tare_conditions(work: AnyWorkedRun) -> Finding:
    low, high = fixed("14 degC", kinds.TEMPERATURE), fixed("26 degC", kinds.TEMPERATURE)
    return _each_filter(
        work, lambda each: each_within([tare.room_temperature for tare in each.tare], low, high)
    )


@rule(
    "Exposure while taring",
    "Method G §4.1",
    "fail",
    "A filter is weighed within 2 minutes of leaving the desiccator, where that is recorded.",
    cause="weighing",
)
def tare_exposure(work: AnyWorkedRun) -> Finding | None:
    filters = work.run.holding(roles.FILTER).values()
    if not any(tare.exposure.known for each in filters for tare in each.tare):
        return None
    longest = fixed("2 min", kinds.TIME)
    return _each_filter(
        work, lambda each: each_within([tare.exposure for tare in each.tare], high=longest)
    )


@rule(
    "Weighing room humidity",
    "Method G §4.1 and §5.3",
    "warn",
    "At most 50 % at every weighing.",
    cause="weighing",
)
def weighing_humidity(work: AnyWorkedRun) -> Finding:
    highest = fixed("50 %", kinds.PERCENT)
    return method5.each_weighing(work, lambda each: within(each.humidity, high=highest))


_TARE, _FINAL = method5.constant_weight_rules(weighing.JAR_RULES)

CONSTANT_WEIGHT = (
    _TARE.under(
        "Method G §4.1 and H §5.1",
        requirement="Two weighings at least 6 h apart differ by less than 0.5 mg for a filter, and "
        "by at most 0.5 mg for a jar.",
    ),
    _FINAL,
)

RULES = (
    method5.desiccation.under(
        "Method G §4.1 and §5.3",
        requirement="24 h before a filter's first tare and before each first final weighing.",
    ),
    jar_preparation,
    tare_repeatability,
    check_weight,
    evaporation,
    tare_conditions,
    tare_exposure,
    weighing_humidity,
    method5.weighing_order.under("Method G §4.1 and §5.3"),
    method5.weighing_resolution.under("Method G §4.1 and §5.3"),
    method5.negative_catch.under("Fluebook"),
)
