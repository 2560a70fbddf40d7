"""Worksheets whose answers can be seen by eye."""

from methods.quantities.units import si

# Air at this temperature and pressure is at standard conditions.
ROOM, ATMOSPHERE = "68 degF", "101.325 kPa"


def box_run(dh="1 kPa", metered="5", minutes="10", **more):
    return {
        "dh": dh,
        "time": f"{minutes} min",
        "meter_start": "0 ft3",
        "meter_end": f"{metered} ft3",
        "outlet_temperature": ROOM,
    } | more


def compared(y, dh="1 kPa", minutes="10"):
    """Standard and meter share a temperature and a pressure, so Y = Vw / 10 ft³ = `y`."""
    return box_run(
        dh,
        "10",
        minutes,
        standard_volume=f"{float(y) * 10:.6f} ft3",
        standard_temperature=ROOM,
        standard_pressure=dh,
        vacuum="5 inHg",
    )


def sheet(runs, **more):
    return {"barometric_pressure": ATMOSPHERE, "runs": runs} | more


def number(bench, key, unit=""):
    return float(si(bench.factors[key]) / si(f"1 {unit}".strip()))
