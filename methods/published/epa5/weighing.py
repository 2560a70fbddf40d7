from datetime import timedelta

from methods.equations.expression import fixed
from methods.quantities import kinds
from methods.schema.containers import Stage
from methods.schema.weighing import OvenRoute, WeighingRule

# The text names 104 °C and 105 °C with no tolerance; this band is Fluebook's.
_OVEN = (fixed("100 degC", kinds.TEMPERATURE), fixed("110 degC", kinds.TEMPERATURE))
_TWO_TO_THREE_HOURS = (fixed("2 h", kinds.HOURS), fixed("3 h", kinds.HOURS))

RULES: dict[Stage, WeighingRule] = {
    "tare": WeighingRule(
        clause="Method 5 §8.1.3",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg. One is enough for a "
        "filter oven dried for 2 to 3 h.",
        tolerance=fixed("0.5 mg", kinds.CATCH),
        interval=timedelta(hours=6),
        desiccation=timedelta(hours=24),
        oven=OvenRoute(_OVEN, _TWO_TO_THREE_HOURS, cooling=timedelta(hours=2)),
    ),
    "final": WeighingRule(
        clause="Method 5 §11.2.1",
        summary="Two weighings at least 6 h apart differ by at most 0.5 mg or 1 % of the gain, "
        "whichever is greater. One is enough for a filter oven dried for 2 to 3 h.",
        tolerance=fixed("0.5 mg", kinds.CATCH),
        share_of_gain=fixed("1 %", kinds.PERCENT),
        interval=timedelta(hours=6),
        desiccation=timedelta(hours=24),
        oven=OvenRoute(_OVEN, _TWO_TO_THREE_HOURS, cooling=timedelta(0)),
    ),
}
