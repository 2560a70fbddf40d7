"""The containers of a dilution train."""

from dataclasses import replace

from methods.published.dilution.weighing import ISO_RINSE, KEPT_IN_THE_ROOM, PROTOCOL_RINSE
from methods.schema.roles import Role


def _rinse(key: str, label: str, symbol: str, *, optional: bool) -> Role:
    return Role(
        key,
        label,
        symbol,
        "beaker",
        pooled=True,
        optional=optional,
        weighing=ISO_RINSE,
        field_inputs=("volume",),
        lab_inputs=("transport",),
    )


FILTER = Role("filter", "Filter", "mf", "filter", repeatable=True)
OVER_PM10 = _rinse("over_pm10", "Rinse over 10 µm (1d)", "mr1", optional=True)
PM10_TO_PM25 = _rinse("pm10_to_pm25", "Rinse 10 to 2.5 µm (2d)", "mr2", optional=True)
PM25_RINSE = _rinse("pm25_rinse", "PM2.5 rinse (3d)", "mr3", optional=False)
ACETONE_BLANK = Role(
    "acetone_blank",
    "Acetone blank (4d)",
    "mr4",
    "beaker",
    blank=True,
    weighing=ISO_RINSE,
    field_inputs=("volume", "density"),
)
SYSTEM_BLANK = Role("system_blank", "System blank", "msb", "filter", blank=True)
FIELD_BLANK = Role("field_blank", "Field blank", "mfb", "filter", blank=True)
LAB_BLANK = Role(
    "lab_blank", "Laboratory blank", "mlb", "filter", blank=True, weighing=KEPT_IN_THE_ROOM
)
AMBIENT = Role("ambient", "Ambient air sample", "mamb", "filter", blank=True)
REFERENCE = Role(
    "reference_filter",
    "Reference filter",
    "mref",
    "filter",
    repeatable=True,
    blank=True,
    weighing=KEPT_IN_THE_ROOM,
)

RINSES = (PM25_RINSE, PM10_TO_PM25, OVER_PM10)
_BLANK_FILTERS = (SYSTEM_BLANK, FIELD_BLANK, AMBIENT, REFERENCE)

ISO = (FILTER, OVER_PM10, PM10_TO_PM25, PM25_RINSE, ACETONE_BLANK, *_BLANK_FILTERS, LAB_BLANK)
PROTOCOL = (
    FILTER,
    *(
        # The numbers in brackets are ISO's.
        replace(role, label=role.label.partition(" (")[0], optional=True, weighing=PROTOCOL_RINSE)
        for role in (*RINSES, ACETONE_BLANK)
    ),
    *_BLANK_FILTERS,
)
