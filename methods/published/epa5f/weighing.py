"""Method 5F dries its residues in an oven, and sets no time in the desiccator."""

from dataclasses import replace
from datetime import timedelta

from methods.equations.expression import fixed
from methods.published.epa5 import weighing
from methods.quantities import kinds
from methods.schema.containers import Stage
from methods.schema.weighing import OvenRoute, WeighingRule

HOT_OVEN = (fixed("100 degC", kinds.TEMPERATURE), fixed("110 degC", kinds.TEMPERATURE))
WARM_OVEN = (fixed("70 degC", kinds.TEMPERATURE), fixed("80 degC", kinds.TEMPERATURE))
# The text says "overnight"; these hours are Fluebook's.
_OVERNIGHT = (fixed("8 h", kinds.HOURS), fixed("1000 h", kinds.HOURS))

RULES: dict[Stage, WeighingRule] = {
    "tare": replace(
        weighing.RULES["tare"],
        clause="Method 5F §11.3.1 and §16.1.3.3",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg.",
        desiccation=timedelta(0),
        oven=None,
    ),
    "final": replace(
        weighing.RULES["final"],
        clause="Method 5F §11.3.2 and §16.1.3.3",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg or 1 % of the gain, "
        "whichever is greater. One is enough for insoluble matter oven dried for 8 h or more.",
        desiccation=timedelta(0),
        oven=OvenRoute(HOT_OVEN, _OVERNIGHT, cooling=timedelta(0)),
    ),
}
