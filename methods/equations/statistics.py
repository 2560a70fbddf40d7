from methods.equations.expression import Constant
from methods.quantities import kinds


def student_t(probability: float, degrees_of_freedom: int) -> Constant:
    """The quantile: 0.975 for a two-sided 95 % interval."""
    from scipy.special import stdtrit  # a third of a second to import, and often not needed

    freedom = f"{degrees_of_freedom} degree{'s' if degrees_of_freedom > 1 else ''} of freedom"
    value = float(stdtrit(degrees_of_freedom, probability))
    return Constant(value, kinds.NUMBER, "t", f"Student's t at {probability} with {freedom}")
