"""Method 5H's own rules for where and how the sample is drawn."""

from methods.equations.expression import Reading, count, fixed
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.wood_heaters import catch
from methods.published.wood_heaters.inputs import SAMPLING_RATE
from methods.published.wood_heaters.proportional import Acceptance
from methods.published.wood_heaters.stack.equations import by_tracer
from methods.published.wood_heaters.stack.inputs import HEIGHT, StackWork
from methods.published.wood_heaters.train_checks import HEATED_FILTER, always_at_most
from methods.quantities import kinds
from methods.shared.train import leak_checks


def _changes(work: StackWork) -> int:
    """The component changes, as shown by a mid-run leak check, a new filter or a change's time."""
    run = work.run
    replaced = sum(
        max(len(held) + len(role.skipped(held)) - 1, 0)
        for role in (catch.FRONT_FILTER, catch.BACKUP_FILTER)
        for held in [run.holding(role)]
    )
    stops = {check.elapsed.value for check in run.leaks("change")}
    return max(replaced, len(stops), int(run.change_time.exceeds(0)))


def _between(height: Reading, low: str, high: str) -> Finding:
    return within(height, fixed(low, HEIGHT), fixed(high, HEIGHT))


@rule(
    "Proportional rate",
    "Method 5H §12.14",
    "fail",
    "At most 15 % of the intervals are outside 90 to 110 %, and none is outside 75 to 125 %.",
)
def proportional_rate(work: StackWork) -> Finding:
    return Acceptance(15, (fixed("75 %", kinds.PERCENT), fixed("125 %", kinds.PERCENT))).judge(work)


@rule(
    "Initial sampling rate", "Method 5H §8.10.5", "warn", "0.003 to 0.014 m³/min (0.1 to 0.5 cfm)."
)
def initial_sampling_rate(work: StackWork) -> Finding:
    low, high = fixed("0.1 cfm", SAMPLING_RATE), fixed("0.5 cfm", SAMPLING_RATE)
    return within(work["initial_sampling_rate"], low, high)


@rule(
    "Filter temperature", "Method 5H §8.10.5", "fail", "At most 120 °C (248 °F) in each interval."
)
def filter_temperature(work: StackWork) -> Finding:
    readings = [point.filter_temperature for point in work.run.points]
    return always_at_most(work, readings, HEATED_FILTER)


@rule("Component changes", "Method 5H §8.10.7", "fail", "At most one in a run.")
def component_changes(work: StackWork) -> Finding:
    return within(count(_changes(work)), high=count(1))


@rule("Time to change a component", "Method 5H §8.10.7", "fail", "At most 10 minutes.")
def change_time(work: StackWork) -> Finding | None:
    most = fixed("10 min", kinds.TIME)
    return within(work.run.change_time, high=most) if _changes(work) else None


@rule(
    "Leak check before a change",
    "Method 5H §8.5.2",
    "warn",
    "Made before a component is changed, to the limit of the post-test check.",
    required=True,
    cause="leaks",
)
def leak_change(work: StackWork) -> Finding | None:
    """Here a time taken to change a component also shows that one was changed."""
    finding = leak_checks.leak_change.examine(work)
    if finding is None and _changes(work):
        return lacking("A leak check before the change")
    return finding


@rule(
    "Sampling height",
    "Method 5H §8.3.1",
    "fail",
    "2.45 ± 0.15 m (8 ± 0.5 ft) above the scale.",
    cause="site",
)
def sampling_height(work: StackWork) -> Finding:
    return _between(work.run.heights.sampling_probe, "7.5 ft", "2.6 m")


@rule(
    "Heights of the gas probes",
    "Method 5H §8.6 and §8.7",
    "warn",
    "For a carbon balance: CO₂ and CO at 2.3 ± 0.3 m (7.5 ± 1 ft), tracer injected at 2.9 ± 0.15 m "
    "(9.5 ± 0.5 ft) and sampled at 4.1 ± 0.15 m (13.5 ± 0.5 ft).",
)
def gas_probe_heights(work: StackWork) -> Finding | None:
    if by_tracer(work):
        return None
    heights = work.run.heights
    return all_of(
        [
            (height.label, _between(height, low, high))
            for height, low, high in (
                (heights.gas_probe, "6.5 ft", "2.6 m"),
                (heights.tracer_injection, "9 ft", "3.05 m"),
                (heights.tracer_probe, "3.95 m", "14 ft"),
            )
        ]
    )


RULES = (
    initial_sampling_rate,
    filter_temperature,
    component_changes,
    change_time,
    sampling_height,
    gas_probe_heights,
)
