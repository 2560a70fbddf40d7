"""How the filters were chosen and weighed, where ISO 25597 and the protocol ask alike."""

from datetime import timedelta

from methods.equations.expression import Constant, fixed
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.published.dilution import measures
from methods.published.dilution.catch import NO_MASS
from methods.published.dilution.instruments import LARGE_FILTER
from methods.published.dilution.roles import FILTER, REFERENCE, RINSES
from methods.published.dilution.run import DilutionWork
from methods.quantities import kinds
from methods.quantities.units import si
from methods.schema.containers import STAGES, Container, Weighing
from methods.shared.catch import work_gain
from methods.shared.train.weighed_filters import each_filter, each_filter_weighing

_SMALLEST_FILTER = fixed("47 mm", kinds.NOZZLE)
_LOADINGS = (("100 mm", "3.6 mg"), ("90 mm", "2.3 mg"), ("70 mm", "1.3 mg"), ("0 mm", "0.5 mg"))
_REFERENCE_WINDOW = timedelta(hours=4)


def _recommended_loading(work: DilutionWork) -> Constant | None:
    """A filter between two listed sizes takes the loading of the smaller."""
    diameter = work.run.dilution.filter.diameter.value
    if diameter is None:
        return None
    loading = next(mass for size, mass in _LOADINGS if diameter >= si(size))
    return fixed(loading, measures.FILTER_CATCH)


def _reference_holder(work: DilutionWork) -> DilutionWork | None:
    return next((each for each in (work, *work.series) if each.run.holding(REFERENCE)), None)


def work_reference_drift(work: DilutionWork) -> None:
    if holder := _reference_holder(work):
        gain = work_gain(holder, REFERENCE, measures.FILTER_CATCH)
        drift = abs(gain) / len(holder.run.holding(REFERENCE))
        label = "Mean change of the reference filters"
        work.worksheet.step("reference_drift", label, "Δmref", measures.FILTER_CATCH, drift)


@rule("Filter size", "ISO 25597 §7.12.1", "warn", "At least 47 mm across.")
def filter_size(work: DilutionWork) -> Finding:
    return within(work.run.dilution.filter.diameter, low=_SMALLEST_FILTER)


@rule(
    "Filter loading",
    "ISO 25597 §6.2.4.5",
    "warn",
    "At least 0.5 mg on a 47 mm filter, 1.3 mg on 70 mm, 2.3 mg on 90 mm and 3.6 mg on 100 mm.",
)
def filter_loading(work: DilutionWork) -> Finding:
    loading = _recommended_loading(work)
    return within(work["filter_gain"], low=loading) if loading else lacking("Filter diameter")


@rule(
    "Reference filters",
    "ISO 25597 §8.2.3.1",
    "warn",
    "At least two, weighed within 4 h of the sample filter. Their mean mass changes by at most "
    "5 % of the recommended loading.",
    cause="weighing",
)
def reference_filters(work: DilutionWork) -> Finding:
    holder, loading = _reference_holder(work), _recommended_loading(work)
    references = list(holder.run.holding(REFERENCE).values()) if holder else []
    if len(references) < 2:
        return lacking("Two reference filters")
    if loading is None or loading.value is None:
        return lacking("Filter diameter")

    def weighed_together(sample: Container) -> Finding:
        for stage in STAGES:
            at = sample.series(stage)[-1].at if sample.series(stage) else None
            for reference in references:
                times = [weighing.at for weighing in reference.series(stage) if weighing.at]
                if at is None or not times:
                    return lacking("Times of weighings")
                if all(abs(time - at) > _REFERENCE_WINDOW for time in times):
                    return Finding(
                        False, detail=f"No reference weighing near its {stage} weighing."
                    )
        return Finding(True)

    drift = within(work["reference_drift"], high=Constant(loading.value / 20, loading.kind))
    timing = each_filter(work, weighed_together)
    return drift if drift.met is False or timing.met else timing


@rule(
    "Weighing resolution",
    "ISO 25597 §6.3.2",
    "warn",
    "Filters are weighed to 1 µg, or to 10 µg if they are 70 mm or more across.",
    cause="weighing",
)
def weighing_resolution(work: DilutionWork) -> Finding:
    diameter = work.run.dilution.filter.diameter
    coarsest = "1 µg" if LARGE_FILTER.exceeds(diameter) else "10 µg"

    def judge(weighing: Weighing) -> Finding:
        typed = weighing.mass.typed
        assert typed is not None
        if typed.resolution > si(coarsest):
            return Finding(False, (typed.pretty,), (f"to {coarsest}",))
        undecided = not diameter.known and typed.resolution > si("1 µg")
        return lacking("Filter diameter") if undecided else Finding(True)

    return each_filter_weighing(work, judge)


@rule(
    "Negative catch",
    "Fluebook",
    "warn",
    "No filter or rinse loses mass, before or after the blank. A loss is reported as weighed.",
    cause="weighing",
)
def negative_catch(work: DilutionWork) -> Finding:
    roles = [role for role in (FILTER, *RINSES) if f"{role.key}_gain" in work.worksheet]
    as_weighed = "It is counted as weighed."
    gains = [
        work.method.gain(work.method.role(key), container)
        for role in roles
        for key, container in work.run.holding(role).items()
    ]
    if any(NO_MASS.exceeds(gain) for gain in gains):
        return Finding(False, ("a container lost mass",), detail=as_weighed)
    parts = [work[f"{role.key}_in_stack"] for role in roles]
    return each_within(parts, low=fixed("0 mg/m3", kinds.WET_CONCENTRATION)).if_unmet(as_weighed)
