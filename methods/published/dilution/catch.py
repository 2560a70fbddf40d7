"""From masses to concentrations: ISO 25597 Annex E.5, and the protocol's shorter equation."""

from methods.equations.expression import Expr, Step, fixed, greatest, mean, total
from methods.published.dilution import measures
from methods.published.dilution.roles import (
    ACETONE_BLANK,
    FILTER,
    OVER_PM10,
    PM10_TO_PM25,
    PM25_RINSE,
    RINSES,
)
from methods.published.dilution.run import DilutionWork
from methods.quantities import kinds
from methods.schema.results import FRACTIONS
from methods.schema.roles import Role
from methods.shared.catch import blank_found, sparing, undetected_in, work_gain
from methods.shared.emissions import work_emissions

NO_MASS = fixed("0 mg", kinds.CATCH)
_NO_CONCENTRATION = fixed("0 mg/m3", kinds.WET_CONCENTRATION)

_POOLING_DEPARTURE = (
    "ISO 25597 Formulae (E.12) to (E.15) divide a pooled rinse by the number of runs and also by "
    "the volume of all of them. It is divided by that volume alone, and the printed form's value "
    "is shown beside the result."
)
_FLOW_DEPARTURE = (
    "ISO 25597 Formula (E.1) divides kPa by hPa, and it and (E.16) label the stack's flow as the "
    "cyclone's. One unit of pressure and the stack's flow are used."
)
_CONTAINER_DEPARTURE = (
    "ISO 25597 §9.9 treats container 1d as the filter. It is the rinse over 10 µm, as in §9.8, "
    "and the filter is weighed apart by §8.2."
)
_FACTOR_DEPARTURE = (
    "The dilution protocol defines its dilution ratio as air over sample, but calculates with "
    "air and sample over sample. Its limits are applied to the first, the dilution ratio, and its "
    "equation uses the second, the dilution factor."
)

# Each fraction is the one before it and one more rinse.
_ISO_FRACTIONS = (
    ("total_pm25", PM25_RINSE, "ISO 25597 Formula (E.13)"),
    ("total_pm10", PM10_TO_PM25, "ISO 25597 Formula (E.15)"),
    ("total_pm", OVER_PM10, "ISO 25597 §5.1.1"),
)


def sharing(work: DilutionWork, role: Role) -> list[DilutionWork]:
    """The runs whose deposits are in this run's container, excluded or not."""

    def label(each: DilutionWork) -> str:
        held = each.run.containers.get(role.key)
        return held.id if held else ""

    return [each for each in work.series if label(each) == label(work)] if label(work) else [work]


def _fractions_measured(work: DilutionWork) -> int:
    """How many of PM2.5, PM10 and total PM the test measures, by its containers and limits."""
    return max(
        number
        for number, (fraction, role, _) in enumerate(_ISO_FRACTIONS, start=1)
        if not role.optional
        or any(role.key in each.run.containers for each in work.series)
        or any(limit.result.startswith(f"{fraction}_") for limit in work.test.limits)
    )


def work_filter(work: DilutionWork) -> None:
    gain = work_gain(work, FILTER, measures.FILTER_CATCH)
    in_stack = work["dilution_factor"] * gain / work["filter_volume"]
    label = "From the filter, in stack"
    work.worksheet.step("filter_in_stack", label, "Cf", kinds.WET_CONCENTRATION, in_stack)


def _work_rinse(work: DilutionWork, role: Role) -> Step:
    """The whole blank is subtracted once, from the rinse that every fraction holds."""
    step = work.worksheet.step
    mass: Expr = work_gain(work, role)
    # A pooled rinse has one blank, whichever of its runs that is entered on.
    with_blank = [each for each in sharing(work, role) if ACETONE_BLANK.key in each.run.containers]
    if role.key == PM25_RINSE.key and with_blank:
        gains = [blank_found(each, work.method.role(ACETONE_BLANK.key)) for each in with_blank]
        blank = sparing(undetected_in(work, role), mass, greatest(mean(gains, "ma"), NO_MASS))
        blank = step("blank_correction", "Blank correction", "Wa", kinds.CATCH, blank)
        mass = mass - blank if blank.known else mass
    volumes = [each["undiluted_volume"] for each in sharing(work, role)]
    volume = total(volumes, "Vuds")
    if len(volumes) > 1:
        label = f"{role.label}, volume of its {len(volumes)} runs"
        name, clause = f"{role.key}_pooled_volume", "ISO 25597 Formula (E.11)"
        volume = step(name, label, "VN,uds", measures.WET_VOLUME, volume, clause)
    label, symbol = f"{role.label}, in stack", role.symbol.replace("m", "C")
    return step(f"{role.key}_in_stack", label, symbol, kinds.WET_CONCENTRATION, mass / volume)


def work_iso_catch(work: DilutionWork) -> None:
    gas, sheet = work.run.gas, work.worksheet
    wet: Expr = work["filter_in_stack"]
    printed, pooled = wet, False
    for fraction, role, clause in _ISO_FRACTIONS[: _fractions_measured(work)]:
        rinse, runs = _work_rinse(work, role), len(sharing(work, role))
        wet += rinse
        if work.test.permit.zeroes_negatives and role is PM25_RINSE:
            wet = greatest(wet, _NO_CONCENTRATION)
        printed += rinse / runs
        pooled |= runs > 1
        rate_clause = "ISO 25597 Formula (E.16)"
        work_emissions(
            work, fraction, o2=gas.o2, co2=gas.co2, clause=clause, wet=wet, rate_clause=rate_clause
        )
        if pooled and role is not OVER_PM10:
            label = f"{FRACTIONS[fraction]}, wet, by the misprinted formula"
            name = f"{fraction}_as_printed"
            sheet.step(name, label, "γ", kinds.WET_CONCENTRATION, printed, clause)
    if pooled:
        sheet.departs(_POOLING_DEPARTURE)
    if work["total_pm25_rate"].known:
        sheet.departs(_FLOW_DEPARTURE)
    if OVER_PM10.key in work.run.containers:
        sheet.departs(_CONTAINER_DEPARTURE)


def work_protocol_catch(work: DilutionWork) -> None:
    """Deposits ahead of the filter are reported, but the protocol's equation leaves them out."""
    gas, clause = work.run.gas, "Dilution protocol, Calculations"
    wet = work["filter_in_stack"]
    work_emissions(
        work, "total_pm25", o2=gas.o2, co2=gas.co2, clause=clause, wet=wet, rate_clause=clause
    )
    if work["dilution_factor"].known:
        work.worksheet.departs(_FACTOR_DEPARTURE)
    for key in (role.key for role in RINSES if role.key in work.run.containers):
        _work_rinse(work, work.method.role(key))
