"""The names of emission results: a fraction, then a way of stating it."""

from fluebook.methods import kinds
from fluebook.methods.kinds import Kind

FRACTIONS = {"pm": "Filterable PM"}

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
