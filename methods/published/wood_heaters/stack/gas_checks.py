"""Method 5H's rules for the gas analyzers and the tracer, which the stack flow rests on."""

from collections.abc import Callable

from methods.equations.expression import Reading, count, fixed
from methods.framework.checks import Finding, all_of, confirmed, lacking, rule, within
from methods.published.wood_heaters.stack.equations import by_tracer
from methods.published.wood_heaters.stack.gas_systems import ANALYZED, SECONDS, Analyzer
from methods.published.wood_heaters.stack.inputs import StackWork
from methods.published.wood_heaters.train_checks import always_at_most
from methods.quantities import kinds


def _either_way(error: Reading, limit: str, *, strict: bool = False) -> Finding:
    low, high = fixed(f"-{limit}", kinds.PERCENT), fixed(limit, kinds.PERCENT)
    return within(error, low, high, strict=strict)


def _each_analyzer(work: StackWork, judge: Callable[[Analyzer], Finding]) -> Finding:
    rows = {analyzer.gas: analyzer for analyzer in work.run.analyzers}
    return all_of(
        [
            (ANALYZED[gas], judge(rows[gas]) if gas in rows else lacking("The analyzer's checks"))
            for gas in (["tracer"] if by_tracer(work) else ANALYZED)
        ]
    )


@rule("Analyzer range", "Method 5H §6.1.3.5 and §6.1.4.5", "fail", "No reading is over the span.")
def analyzer_range(work: StackWork) -> Finding:
    def judge(analyzer: Analyzer) -> Finding:
        readings = work.run.readings_of(analyzer.gas)
        finding = always_at_most(work, readings, analyzer.span)
        averaged = len(readings) < len(work.run.points)
        return lacking("Readings for each interval") if finding.met and averaged else finding

    return _each_analyzer(work, judge)


@rule(
    "Analyzer calibration error",
    "Method 5H §9.1 and §10.3",
    "fail",
    "At most 2 % of span.",
    cause="calibration",
)
def analyzer_calibration(work: StackWork) -> Finding:
    return _each_analyzer(work, lambda analyzer: _either_way(analyzer.calibration_error, "2 %"))


@rule("Sampling system bias", "Method 5H §8.2 and §9.1", "fail", "At most 3 % of span.")
def analyzer_bias(work: StackWork) -> Finding:
    return _each_analyzer(work, lambda analyzer: _either_way(analyzer.bias, "3 %"))


@rule(
    "Analyzer drift",
    "Method 5H §8.2 and §9.1",
    "fail",
    "Zero and calibration drift over the run are at most 3 % of span.",
)
def analyzer_drift(work: StackWork) -> Finding:
    return _each_analyzer(work, lambda analyzer: _either_way(analyzer.drift, "3 %"))


@rule(
    "Tracer gas",
    "Method 5H §7.3.4.2 and §16.1.2.1",
    "fail",
    "SO₂ is injected at 2 % or more. Flow by tracer needs SF₆ or pure SO₂ (99 % or more).",
)
def tracer_gas(work: StackWork) -> Finding | None:
    tracer = work.run.tracer
    if tracer.sulfur_dioxide:
        least = fixed("99 %" if by_tracer(work) else "2 %", kinds.PERCENT)
        return within(tracer.concentration, low=least)
    if not by_tracer(work):
        return None
    allowed = tracer.gas == "sf6"
    return Finding(allowed, ("SF₆" if allowed else "another gas",), ("SF₆ or pure SO₂",))


@rule("Start of the tracer", "Method 5H §8.8", "warn", "Within 1 minute of shutting the door.")
def tracer_start(work: StackWork) -> Finding:
    return within(work.run.tracer.delay, high=fixed("1 min", SECONDS))


@rule(
    "Rotameter calibration",
    "Method 5H §10.2",
    "warn",
    "Three flows span at most 5 % of their mean.",
    cause="calibration",
)
def rotameter_calibration(work: StackWork) -> Finding:
    return within(work["rotameter_spread"], high=fixed("5 %", kinds.PERCENT))


@rule(
    "Injection rate used",
    "Method 5H §10.2",
    "warn",
    "For flow by tracer: the mean of the three calibration flows, to the 2 % of their accuracy.",
)
def injection_rate(work: StackWork) -> Finding:
    low, high = fixed("98 %", kinds.PERCENT), fixed("102 %", kinds.PERCENT)
    return within(work["injection_ratio"], low, high)


@rule(
    "Tracer analyzer",
    "Method 5H §16.1.1.5 and §16.1.2.1",
    "fail",
    "For flow by tracer: linearity 1 %, 24 h drift 2 %, resolution 0.5 % and response 10 s at "
    "most, and interference under 3 %.",
)
def tracer_analyzer(work: StackWork) -> Finding:
    system = work.run.tracer_system
    return all_of(
        [
            ("Linearity", _either_way(system.linearity, "1 %")),
            ("Drift", _either_way(system.daily_drift, "2 %")),
            ("Resolution", _either_way(system.resolution, "0.5 %")),
            ("Response time", within(system.response_time, high=fixed("10 s", SECONDS))),
            ("Interference", _either_way(system.interference, "3 %", strict=True)),
        ]
    )


@rule(
    "Tracer site",
    "Method 5H §16.1.3",
    "warn",
    "For flow by tracer: 8 diameters before the injection, 8 on to the probe, and 2 to the exit.",
)
def tracer_site(work: StackWork) -> Finding:
    system = work.run.tracer_system
    return all_of(
        [
            ("Before the injection", within(system.diameters_before_injection, low=count(8))),
            ("To the probe", within(system.diameters_to_probe, low=count(8))),
            ("To the exit", within(system.diameters_to_exit, low=count(2))),
        ]
    )


@rule("Tracer mixing", "Method 5H §16.1.3", "fail", "For flow by tracer: no stratification.")
def tracer_mixing(work: StackWork) -> Finding:
    return confirmed(work.run.tracer_system.stratification_check, "The stratification check")


@rule("Tracer intervals", "Method 5H §16.1.3", "warn", "For flow by tracer: at least three.")
def tracer_intervals(work: StackWork) -> Finding:
    if len(work.run.points) < 2:
        return lacking("Readings for each interval")
    return within(count(len(work.run.points)), low=count(3))


RULES = (
    analyzer_range,
    analyzer_calibration,
    analyzer_bias,
    analyzer_drift,
    tracer_gas,
    tracer_start,
    rotameter_calibration,
)
TRACER_FLOW_RULES = (injection_rate, tracer_analyzer, tracer_site, tracer_mixing, tracer_intervals)
