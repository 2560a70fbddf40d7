"""Kinds of quantity that dilution sampling adds."""

from methods.quantities.kinds import Kind

FLOW = Kind("flow", "L/min", "ft3/min", ("m3/min", "m3/h"))
WET_VOLUME = Kind("volume", "m3", "scf", ("L",))
CHAMBER = Kind("volume", "L", "ft3", ("m3",))
FACE_VELOCITY = Kind("velocity", "cm/s", "cm/s", decimals=1)
FILTER_DROP = Kind("pressure", "kPa", "inH2O", ("mmH2O", "Pa"))
FILTER_CATCH = Kind("mass", "mg", "mg", ("µg",), decimals=3)
MICROGRAMS = Kind("mass", "µg", "µg", ("ng", "mg"))
SPECIES_CONCENTRATION = Kind("concentration", "µg/m3", "µg/m3")
# A trace element's share would be 0.00 % at a fixed two decimals.
SPECIES_SHARE = Kind("percentage", "%", "%")
