"""The containers of a cyclone train, and the size fractions that they make up."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from methods.published.epa5.inputs import BLANK, FILTER, RINSE
from methods.schema.inputs import When
from methods.schema.roles import Role

# Labels name the parts rinsed, which stays true when one cyclone is left off.
COARSE = replace(RINSE, key="over_pm10", label="Nozzle and PM10 cyclone", symbol="m2")
MIDDLE = replace(RINSE, key="pm10_to_pm25", label="PM10 outlet and PM2.5 cyclone", symbol="m3")
FINE = replace(RINSE, key="pm25_rinse", label="PM2.5 outlet and filter holder", symbol="m4")
RINSES = (COARSE, MIDDLE, FINE)


@dataclass(frozen=True)
class Arrangement:
    """The rinses of each size class. Where a class has two, one container may hold both."""

    oversize: tuple[Role, ...]
    # What each cyclone's fraction adds to the finer one, or to the filter. The finest is first.
    sized: Mapping[str, tuple[Role, ...]]

    @property
    def finest(self) -> str:
        return next(iter(self.sized))


BOTH = Arrangement((COARSE,), {"pm25": (FINE,), "pm10": (MIDDLE,)})
ARRANGEMENTS = {
    "pm10+pm25": BOTH,
    "pm10": Arrangement((COARSE,), {"pm10": (MIDDLE, FINE)}),
    "pm25": Arrangement((COARSE, MIDDLE), {"pm25": (FINE,)}),
}


def _optional_with(role: Role, *alone: str) -> tuple[Role, Role]:
    others = (choice for choice in (*ARRANGEMENTS, None) if choice not in alone)
    return (
        replace(role, when=When("cyclones", *others)),
        replace(role, when=When("cyclones", *alone), optional=True),
    )


ROLES = (
    FILTER,
    *_optional_with(COARSE, "pm25"),
    *_optional_with(MIDDLE, "pm10", "pm25"),
    *_optional_with(FINE, "pm10"),
    BLANK,
)
