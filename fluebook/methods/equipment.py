"""The record of the equipment that a run used."""

SORTS = {
    "meter_box": "Meter box",
    "nozzle": "Nozzle",
    "pitot": "Pitot",
    "temperature_sensor": "Temperature sensor",
    "humidity_sensor": "Humidity sensor",
    "pressure_sensor": "Pressure sensor",
    "flow_sensor": "Flow sensor",
    "barometer": "Barometer",
    "cyclone": "Cyclone",
    "field_balance": "Field balance",
    "weight": "Weight",
    "reference_meter": "Reference meter",
    "critical_orifice": "Critical orifice",
}
