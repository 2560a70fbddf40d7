"""The containers that are weighed, and their numbers in each method."""

from dataclasses import replace

from methods.published.eps55.weighing import FILTER_RULES, INORGANIC_RULES
from methods.schema.roles import Role


def _jar(key: str, label: str, symbol: str, *, blank: bool = False) -> Role:
    return Role(key, label, symbol, "jar", blank=blank, lab_inputs=("transport",))


OVER_PM25 = _jar("over_pm25", "Cyclone rinse", "Wc")
PM25_RINSE = _jar("pm25_rinse", "PM2.5 rinse", "Wr")
RINSE = _jar("rinse", "Probe rinse", "Wr")
FILTER = Role("filter", "Filter", "Wfil", "filter", repeatable=True, weighing=FILTER_RULES)
RINSE_BLANK = _jar("rinse_blank", "Water and acetone blank", "WRB", blank=True)
INORGANIC = replace(
    _jar("cpm_inorganic", "Inorganic CPM", "WCPMi"),
    repeatable=True,
    weighing=INORGANIC_RULES,
    lab_inputs=("transport", "titrant_volume", "titrant_normality"),
)
ORGANIC = _jar("cpm_organic", "Organic CPM", "WCPMo")
WATER_BLANK = _jar("water_blank", "Water blank", "WWB", blank=True)
SOLVENT_BLANK = _jar("solvent_blank", "DCM blank", "WDCMB", blank=True)


def _numbered(numbers: dict[Role, int]) -> tuple[Role, ...]:
    return tuple(replace(role, label=f"{role.label} (no. {n})") for role, n in numbers.items())


_BACK_HALF = {INORGANIC: 4, ORGANIC: 5, WATER_BLANK: 9, SOLVENT_BLANK: 10}

# Figures G-7, H-6 and I-2.
OF_G = _numbered({OVER_PM25: 2, PM25_RINSE: 4, FILTER: 5, RINSE_BLANK: 7})
OF_H = _numbered({RINSE: 2, FILTER: 3, RINSE_BLANK: 8} | _BACK_HALF)
OF_I = _numbered({OVER_PM25: 1, PM25_RINSE: 2, FILTER: 3, RINSE_BLANK: 8} | _BACK_HALF)
