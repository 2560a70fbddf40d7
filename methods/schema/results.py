"""The names of emission results: a fraction, then a way of stating it."""

from methods.quantities import kinds
from methods.quantities.kinds import Kind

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

# These four grow as fractions are declared.
FRACTIONS: dict[str, str] = {}
# What runs are averaged for. A method that catches no particles has moisture alone.
SUBJECTS = {"moisture": "Moisture"}
# The results that a permit can limit, with their labels and kinds.
LIMITABLE: dict[str, tuple[str, Kind]] = {}
LIMIT_LABELS: dict[str, str] = {}


def declare_fraction(key: str, name: str) -> str:
    """A method calls this for a fraction of its own, which can then be limited and reported."""
    if FRACTIONS.setdefault(key, name) != name:
        raise ValueError(f"The fraction “{key}” is already declared as “{FRACTIONS[key]}”.")
    SUBJECTS[key] = name
    for form, (label, kind) in FORMS.items():
        _declare_limitable(f"{key}_{form}", f"{name} {label}", kind)
    return key


def _declare_limitable(result: str, label: str, kind: Kind) -> None:
    LIMITABLE[result] = (label, kind)
    LIMIT_LABELS[result] = label


# Those that several families of methods give.
declare_fraction("pm", "Filterable PM")
declare_fraction("pm10", "Filterable PM10")
declare_fraction("pm25", "Filterable PM2.5")
declare_fraction("cpm", "Condensable PM")
declare_fraction("total_pm", "Total PM")
declare_fraction("total_pm10", "Total PM10")
declare_fraction("total_pm25", "Total PM2.5")
_declare_limitable("pm_rate_adjusted", "Adjusted PM mass rate", kinds.MASS_RATE)


def fraction_named(result: str) -> str:
    """The fraction of a result that can have a limit."""
    return max((each for each in FRACTIONS if result.startswith(f"{each}_")), key=len)


def parts_of(fraction: str) -> tuple[str, ...]:
    """A total stands or falls with its filterable and its condensable part."""
    filterable = fraction.removeprefix("total_")
    return (fraction,) if filterable == fraction else (fraction, filterable, "cpm")


def emission_results(*fractions: str) -> dict[str, list[str]]:
    """Headings of the results table, one for each fraction."""
    return {FRACTIONS[each]: [f"{each}_{form}" for form in FORMS] for each in fractions}
