"""Method 5E §10, §11.2.5 and §12: from the analyser's peaks to condensed and total PM."""

from collections.abc import Sequence
from dataclasses import dataclass

from methods.equations.expression import Expr, Step, Unknown, fixed
from methods.published.epa5e.inputs import (
    IN_SOLUTION,
    CarbonAnalysis,
    CarbonStandard,
    Injections,
    Method5EWork,
)
from methods.quantities import kinds
from methods.shared.catch import as_counted
from methods.shared.emissions import work_emissions
from methods.shared.wet_chemistry.curve import Curve

_STANDARDS = tuple(f"{each} mg/L" for each in (10, 20, 30, 40, 50, 60, 80, 100))
_TOLERANCE = fixed("5 %", kinds.PERCENT)
_TOTAL = Curve(
    "total_carbon", "Total carbon", IN_SOLUTION, "Method 5E §10.1.4", _STANDARDS, _TOLERANCE
)
_INORGANIC = Curve(
    "inorganic_carbon", "Inorganic carbon", IN_SOLUTION, "Method 5E §10.2", _STANDARDS, _TOLERANCE
)


@dataclass(frozen=True)
class Channel:
    """All that was injected into one of the analyser's two ports."""

    symbol: str
    curve: Curve
    standards: Sequence[CarbonStandard]
    blank: Injections
    sample: CarbonAnalysis


def channels_of(work: Method5EWork) -> tuple[Channel, Channel]:
    test, blank, toc = work.test, work.test.naoh_blank, work.run.toc
    return (
        Channel("CTC", _TOTAL, test.total_carbon_standards, blank.total_carbon, toc.total_carbon),
        Channel(
            "CIC",
            _INORGANIC,
            test.inorganic_carbon_standards,
            blank.inorganic_carbon,
            toc.inorganic_carbon,
        ),
    )


def work_condensed(work: Method5EWork) -> None:
    step, gas = work.worksheet.step, work.run.gas
    total, inorganic = (_work_concentration(work, channel) for channel in channels_of(work))
    label = "Organic carbon in solution"
    organic = step(
        "organic_carbon", label, "CTOC", IN_SOLUTION, total - inorganic, "Method 5E Eq. 5E-2"
    )
    mass = as_counted(work, organic * work.run.toc.volume)
    mass = step("cpm_mass", "Condensed PM mass", "mTOC", kinds.CATCH, mass, "Method 5E Eq. 5E-3")
    work_emissions(work, "cpm", o2=gas.o2, co2=gas.co2, clause="Method 5E §12.4")
    step(
        "total_pm_mass",
        "Total PM mass",
        "mt",
        kinds.CATCH,
        work["pm_mass"] + mass,
        "Method 5E §2.0",
    )
    work_emissions(work, "total_pm", o2=gas.o2, co2=gas.co2, clause="Method 5E §12.5")


def _work_concentration(work: Method5EWork, channel: Channel) -> Step:
    step, curve, sample = work.worksheet.step, channel.curve, channel.sample
    blank = step(
        f"{curve.name}_blank_peak",
        f"{curve.label} blank peak",
        "B",
        kinds.NUMBER,
        channel.blank.mean_peak,
    )

    def corrected(injections: Injections) -> Expr:
        if not injections.mean_peak.known:
            return Unknown(f"{curve.label} peaks")
        return injections.mean_peak - blank if blank.known else injections.mean_peak

    standards = [(each.concentration, corrected(each)) for each in channel.standards]
    factor = curve.work_factor(work.worksheet, standards)
    found: Expr = sample.concentration
    if not found.known:
        label = f"{curve.label} corrected peak"
        found = factor * step(
            f"{curve.name}_peak", label, "H", kinds.NUMBER, corrected(sample), "Method 5E Eq. 5E-1"
        )
        if sample.dilution_factor.known:
            found *= sample.dilution_factor
    label = f"{curve.label} in solution"
    return step(curve.name, label, channel.symbol, IN_SOLUTION, found, "Method 5E §11.2.5.4")
