"""What can be in error, and by how much unless the firm says otherwise."""

from methods.framework.instruments import Instrument, Shape
from methods.published.registry import METHODS
from methods.quantities import kinds

ASSUMED = "Assumption"
_DEGREES = kinds.TEMPERATURE_DIFFERENCE
_EPS = "EPS 1/RM/55 Method G §3.1"


def _assumed(key: str, label: str, default: str) -> Instrument:
    return Instrument(key, label, default, ASSUMED)


def _mass(key: str, label: str, default: str, basis: str, shape: Shape = "limits") -> Instrument:
    return Instrument(key, label, default, basis, kinds.CATCH, "20 mg", shape)


def _gauge(key: str, label: str, default: str, basis: str) -> Instrument:
    return Instrument(key, label, default, basis, kinds.GAUGE, "1 inH2O")


def _sensor(key: str, label: str, default: str, basis: str) -> Instrument:
    return Instrument(key, label, default, basis, _DEGREES, "30 K")


def _share(key: str, label: str, default: str, basis: str = ASSUMED) -> Instrument:
    return Instrument(key, label, default, basis, kinds.PERCENT, "20 %")


GROUPS: dict[str, tuple[Instrument, ...]] = {
    "Weighing": (
        _mass("balance", "Analytical balance, each weighing", "0.1 mg", "Method 5 §6.3.3"),
        _mass(
            "constant_weight",
            "Constant weight, each tare and final",
            "0.25 mg",
            "Method 5 §8.1.3: half the 0.5 mg between two weighings",
        ),
        Instrument(
            "balance_span", "Balance calibration", "0.05 %", "Method 5 §10.8: 0.5 mg in 1 g"
        ),
        _mass(
            "microbalance", "Microbalance, filter to 70 mm", "5 µg", "ISO 25597 §6.3.1", "normal"
        ),
        _mass(
            "microbalance_large",
            "Microbalance, filter over 70 mm",
            "50 µg",
            "ISO 25597 §6.3.1",
            "normal",
        ),
        _mass(
            "conditioning",
            "Dilution filter conditioning, each tare and final",
            "7.5 µg",
            "ISO 25597 §10.2.9: half the 15 µg between replicates",
        ),
        Instrument(
            "field_balance", "Field balance", "0.5 g", "Method 5 §6.2.5", kinds.WATER_MASS, "20 g"
        ),
        Instrument(
            "cylinder", "Graduated cylinder", "1 mL", "Method 5 §6.2.5", kinds.LIQUID, "50 mL"
        ),
        Instrument(
            "midget_cylinder",
            "Graduated cylinder, midget impingers",
            "0.5 mL",
            "Method 4 §11.2",
            kinds.LIQUID,
            "50 mL",
        ),
        _assumed("density", "Solvent density", "1 %"),
    ),
    "Sample volume": (
        Instrument("meter", "Dry gas meter calibration", "2 %", "Method 5 §6.1.1.9"),
        Instrument("dial", "Meter dial, each reading", "0.1 L", ASSUMED, kinds.GAS_VOLUME, "30 L"),
        _sensor("meter_temperature", "Meter temperature", "2 degF", "Method 5 §10.5"),
        _sensor("eps_meter_temperature", "Meter temperature, EPS trains", "3 degC", _EPS),
        Instrument(
            "barometer", "Barometer", "2.5 mmHg", "Method 5 §6.1.2", kinds.PRESSURE, "50 mmHg"
        ),
        Instrument(
            "timer", "Timer", "0.05 min", f"{_EPS}: half its resolution", kinds.TIME, "2 min"
        ),
        _assumed("leak_rate", "Leak rate", "10 %"),
    ),
    "Stack flow": (
        _assumed("pitot", "Pitot coefficient", "3 %"),
        _gauge("manometer", "Manometer, to 1 inH₂O", "0.005 inH2O", _EPS),
        _gauge("manometer_high", "Manometer, over 1 inH₂O", "0.05 inH2O", _EPS),
        _gauge("dp_reading", "Δp, each reading", "0.005 inH2O", ASSUMED),
        Instrument("stack_temperature", "Stack temperature", "1.5 %", _EPS, most="10 %"),
        _sensor(
            "fine_temperature",
            "Temperature in saturated gas, and in ISO and dilution trains",
            "1 degC",
            "Method 5 §12.5; ISO 25597 §6.1.7",
        ),
        _assumed("duct", "Duct diameter or side", "0.5 %"),
        _assumed("duct_area", "Duct area, where stated", "1 %"),
        _assumed("flow_factor", "Blockage or centroid factor", "2 %"),
        _assumed("stated_flow", "Baghouse inlet or dilution flow", "5 %"),
    ),
    "Gas and process": (
        _share("oxygen", "Oxygen analysis", "0.3 %"),
        _share("carbon_dioxide", "Carbon dioxide analysis", "0.3 %"),
        _assumed("minor_gas", "Carbon monoxide or hydrocarbons", "10 %"),
        _assumed("stated_moisture", "Moisture of gas or fuel, where stated", "10 %"),
        _share("humidity", "Ambient humidity", "5 %"),
        _sensor("thermometer", "Ambient or wet-bulb temperature", "1 degC", ASSUMED),
        _assumed("f_factor", "F factor", "3 %"),
        _assumed("f_factor_ratio", "Wet F factor over dry", "1 %"),
        _assumed("process", "Heat input, production, output or burn rate", "2 %"),
    ),
    "Dilution and tracers": (
        Instrument("sample_flow", "Dilution sample flow meter", "4 %", "ISO 25597 §6.2.4.6"),
        _assumed("diluter_flow", "Dilution air, bypass and filter meters", "2 %"),
        _assumed("diluter_pressure", "Pressure at a dilution meter", "0.5 %"),
        _assumed("tracer", "Tracer concentration", "2 %"),
        Instrument("rotameter", "Tracer injection rate", "5 %", "Method 5H §10.2"),
        _share(
            "heater_co2", "Wood heater CO₂ analyzer", "0.5 %", "Method 5H §9.1: 2 % of a 25 % span"
        ),
        _share(
            "heater_co", "Wood heater CO analyzer", "0.2 %", "Method 5H §9.1: 2 % of a 10 % span"
        ),
    ),
    "Chemistry": (
        Instrument("carbon_peak", "Carbon analyzer, each peak", "10 %", "Method 5E §10.1.2"),
        Instrument("chromatograph", "Chromatograph, each response", "5 %", "Method 5F §11.2.3"),
        _assumed("standard", "Standard solution or titrant", "1 %"),
        _assumed("glassware", "Volumetric glassware", "1 %"),
        Instrument("burette", "Burette", "0.05 mL", ASSUMED, kinds.LIQUID, "5 mL"),
        _assumed("analysis", "Result reported by a laboratory", "10 %"),
    ),
}
GROUPS |= {
    method.title: tuple(own.values())
    for method in METHODS.values()
    if (own := method.instruments.own)
}
EDITABLE = {each.key: each for group in GROUPS.values() for each in group}

NOT_DETECTED = Instrument(
    "not_detected",
    "Catch below its detection limit",
    "100 %",
    "Counted at the limit; it may be anything less",
    shape="below",
)
INSTRUMENTS = EDITABLE | {NOT_DETECTED.key: NOT_DETECTED}
