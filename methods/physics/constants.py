import math
from fractions import Fraction

from methods.equations.expression import Constant, fixed
from methods.quantities import kinds
from methods.quantities.units import si

_MOLAR_GAS_CONSTANT = Fraction("8.314462618")

PI = Constant(math.pi, kinds.NUMBER, "π")
R = Constant(_MOLAR_GAS_CONSTANT, kinds.GAS_CONSTANT, "R", "Ideal gas constant")

# Bernoulli gives v = √(2 Δp / ρ), and the ideal gas law ρ = P M / (R T).
PITOT = Constant(
    math.sqrt(2 * _MOLAR_GAS_CONSTANT), kinds.PITOT_CONSTANT, "Kp", "Pitot tube constant"
)

# ΔH@ is defined at 0.75 cfm of air at 20 °C and one atmosphere (Method 5 §9.2.1).
ORIFICE = Constant(
    si("1 atm") / si("20 degC") * si("0.75 cfm") ** 2,
    kinds.ORIFICE_CONSTANT,
    "Ko",
    "Orifice constant",
)

WATER_MOLAR_MASS = fixed("18.015 g/mol", kinds.MOLAR_MASS, "Mw", "Molar mass of water")
WATER_DENSITY = fixed("0.9982 g/mL", kinds.DENSITY, "ρw", "Density of water")
AIR_MOLAR_MASS = fixed("29 g/mol", kinds.MOLAR_MASS)
AIR_OXYGEN = fixed("20.9 %", kinds.PERCENT)
WHOLE = fixed("100 %", kinds.PERCENT)

F_FACTOR_TEMPERATURE = fixed("20 degC", kinds.TEMPERATURE, "TF", "Temperature of F factors")
F_FACTOR_PRESSURE = fixed("101.325 kPa", kinds.PRESSURE, "PF", "Pressure of F factors")
