"""How the carbon was analysed: Method 5E §10 and §11.2.5."""

from collections.abc import Callable

from methods.equations.expression import count, fixed
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.epa5e.carbon import Channel, channels_of
from methods.published.epa5e.inputs import Method5EWork
from methods.quantities import kinds
from methods.shared.wet_chemistry.replicates import near_their_mean

_CPM = ("cpm",)


def _each_channel(work: Method5EWork, judge: Callable[[Channel], Finding]) -> Finding:
    return all_of([(channel.curve.label, judge(channel)) for channel in channels_of(work)])


@rule(
    "Carbon analysis",
    "Method 5E §11.2.5",
    "fail",
    "Both kinds of carbon and the liquid's volume are recorded. Until then the check is missing.",
    fractions=_CPM,
    cause="weighing",
)
def toc_data(work: Method5EWork) -> Finding:
    mass = work["cpm_mass"]
    return Finding(True, ("complete",)) if mass.known else lacking(*mass.needs)


@rule(
    "Carbon standards",
    "Method 5E §10.1.1",
    "warn",
    "Each curve has standards of 10, 20, 30, 40, 50, 60, 80 and 100 mg/L.",
    fractions=_CPM,
    cause="weighing",
)
def toc_standards(work: Method5EWork) -> Finding:
    def judge(channel: Channel) -> Finding:
        return channel.curve.completeness([each.concentration for each in channel.standards])

    return _each_channel(work, judge)


@rule(
    "Carbon standard curves",
    "Method 5E §10.1.4",
    "fail",
    "Each standard's corrected peak times the calibration factor is within 5 % of its value.",
    fractions=_CPM,
    cause="weighing",
)
def toc_calibration(work: Method5EWork) -> Finding:
    return _each_channel(
        work, lambda each: each.curve.linearity(work.worksheet, len(each.standards))
    )


@rule(
    "Repeated injections",
    "Method 5E §10.1.2 and §11.2.5.3",
    "fail",
    "Three peaks of each standard, sample and blank are within 10 % of their mean. Not judged "
    "for a single-injection analyser (§16.1).",
    fractions=_CPM,
    cause="weighing",
)
def toc_replicates(work: Method5EWork) -> Finding | None:
    if work.test.toc_analyser.injections == "single":
        return None
    tolerance, findings = fixed("10 %", kinds.PERCENT), []
    for channel in channels_of(work):
        standards = {f"standard {n}": each for n, each in enumerate(channel.standards, start=1)}
        for name, each in {"sample": channel.sample, "blank": channel.blank, **standards}.items():
            findings.append(
                (f"{channel.curve.label} {name}", near_their_mean(each.peaks, tolerance))
            )
    return all_of(findings)


@rule(
    "NaOH blank",
    "Method 5E §11.2.5.3",
    "warn",
    "It is analysed in both ports, and its peaks are no higher than the sample's.",
    required=True,
    fractions=_CPM,
    cause="weighing",
)
def toc_blank(work: Method5EWork) -> Finding:
    def judge(channel: Channel) -> Finding:
        if not channel.blank.mean_peak.known:
            return Finding(
                None, detail="Needs: The blank's peaks. Until then, nothing is subtracted."
            )
        if not channel.sample.mean_peak.known:
            return lacking("The sample's peaks")
        return within(work[f"{channel.curve.name}_peak"], low=count(0)).if_unmet(
            "The blank is above the sample, and is subtracted as measured."
        )

    return _each_channel(work, judge)


@rule(
    "Range of the standards",
    "Method 5E §11.2.5.4",
    "warn",
    "The sample's peaks are no higher than the highest standard's.",
    fractions=_CPM,
    cause="weighing",
)
def toc_range(work: Method5EWork) -> Finding:
    def judge(channel: Channel) -> Finding:
        if not channel.sample.mean_peak.known:
            return lacking("The sample's peaks")
        peak = work[f"{channel.curve.name}_peak"]
        return channel.curve.covers(work.worksheet, len(channel.standards), peak)

    return _each_channel(work, judge)


@rule(
    "Acidification",
    "Method 5E §11.2.5.2",
    "warn",
    "To pH 2 or less, where it is recorded.",
    fractions=_CPM,
    cause="weighing",
)
def toc_acidification(work: Method5EWork) -> Finding | None:
    return within(work.run.toc.ph, high=count(2)) if work.run.toc.ph.known else None


RULES = (
    toc_data,
    toc_standards,
    toc_calibration,
    toc_replicates,
    toc_blank,
    toc_range,
    toc_acidification,
)
