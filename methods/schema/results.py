"""The names of emission results: a fraction, then a way of stating it."""

from methods.quantities import kinds
from methods.quantities.kinds import Kind

FRACTIONS = {
    "pm": "Filterable PM",
    "pm10": "Filterable PM10",
    "pm25": "Filterable PM2.5",
    "cpm": "Condensable PM",
    "total_pm": "Total PM",
    "total_pm10": "Total PM10",
    "total_pm25": "Total PM2.5",
}
# What runs are averaged for. A method that catches no particles has moisture alone.
SUBJECTS = FRACTIONS | {"moisture": "Moisture"}

DETECTION_MARKS = {
    "BDL": "Every catch was below its detection limit, and is counted at that limit",
    "DLL": "Some catches were below their detection limits, and are counted at those limits",
    "ADL": "No catch was below its detection limit",
}

FORMS: dict[str, tuple[str, Kind]] = {
    "concentration": ("concentration, dry", kinds.CONCENTRATION),
    "concentration_wet": ("concentration, wet", kinds.WET_CONCENTRATION),
    "concentration_at_o2": ("concentration at reference O₂", kinds.CONCENTRATION),
    "concentration_at_co2": ("concentration at reference CO₂", kinds.CONCENTRATION),
    "rate": ("mass rate", kinds.MASS_RATE),
    "per_heat_input": ("per heat input", kinds.PER_HEAT_INPUT),
    "per_production": ("per unit of production", kinds.PER_PRODUCTION),
    "per_output": ("per power output", kinds.PER_OUTPUT),
}

LIMITABLE: dict[str, tuple[str, Kind]] = {
    f"{fraction}_{form}": (f"{name} {label}", kind)
    for fraction, name in FRACTIONS.items()
    for form, (label, kind) in FORMS.items()
}
LIMITABLE["pm_rate_adjusted"] = ("Adjusted PM mass rate", kinds.MASS_RATE)


def fraction_named(result: str) -> str:
    """Of a result that can have a limit."""
    return next(each for each in FRACTIONS if result.startswith(f"{each}_"))


def parts_of(fraction: str) -> tuple[str, ...]:
    """A total stands or falls with its filterable and its condensable part."""
    filterable = fraction.removeprefix("total_")
    return (fraction,) if filterable == fraction else (fraction, filterable, "cpm")


def emission_results(*fractions: str) -> dict[str, list[str]]:
    """Headings of the results table, one for each fraction."""
    return {FRACTIONS[each]: [f"{each}_{form}" for form in FORMS] for each in fractions}
