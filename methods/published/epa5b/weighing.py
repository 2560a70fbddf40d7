"""Method 5's constant weight, but the oven is compulsory and never saves a second weighing."""

from dataclasses import replace
from datetime import timedelta

from methods.published.epa5 import weighing
from methods.schema.containers import Stage
from methods.schema.weighing import WeighingRule

_COOLING = timedelta(hours=2)

RULES: dict[Stage, WeighingRule] = {
    "tare": replace(
        weighing.RULES["tare"],
        clause="Method 5B §8.1",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg.",
        desiccation=_COOLING,
        oven=None,
    ),
    "final": replace(
        weighing.RULES["final"],
        clause="Method 5B §11.2",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg or 1 % of the gain, "
        "whichever is greater.",
        desiccation=_COOLING,
        oven=None,
    ),
}
# The blank is not baked, so it is desiccated for as long as in Method 5.
BLANK_RULES: dict[Stage, WeighingRule] = RULES | {
    "final": replace(RULES["final"], desiccation=timedelta(hours=24))
}
