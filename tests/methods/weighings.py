"""Laboratory records for a container in a test file."""


def weighed(*masses, day=1, **conditions):
    """A series of weighings in grams, 7 h apart."""
    return [
        {"mass": f"{mass} g", "at": f"2026-03-{day:02}T{1 + 7 * index:02}:00Z", **conditions}
        for index, mass in enumerate(masses)
    ]


def oven(temperature, time):
    return {"oven_temperature": temperature, "oven_time": time}
