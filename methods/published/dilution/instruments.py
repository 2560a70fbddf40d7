"""What a dilution train measures more finely than Method 5's does."""

from methods.equations.expression import fixed
from methods.framework.instruments import Balance, Instruments
from methods.published.dilution.run import DilutionRun
from methods.quantities import kinds

LARGE_FILTER = fixed("70 mm", kinds.NOZZLE)


def _microbalance(run: DilutionRun) -> Balance:
    large = run.dilution.filter.diameter.exceeds(LARGE_FILTER)
    return Balance("microbalance_large" if large else "microbalance", "conditioning")


INSTRUMENTS = Instruments(stack_temperature="fine_temperature", filter_balance=_microbalance)
