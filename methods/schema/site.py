"""What a test file says of the source: its duct and its fuel."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from methods.equations.expression import Expr, Reading, Term, fixed, sqrt, total
from methods.physics.constants import PI
from methods.quantities import kinds
from methods.schema.errors import Path, Problem
from methods.schema.inputs import Choice, Measure, Table
from methods.schema.section import ABSENT, Section

LOWEST_STACK_PRESSURE = fixed("10 kPa", kinds.PRESSURE)
# Fd and Fc in scf/MMBtu at 20 °C. Not confirmed against Method 19, so a file may state its own.
FUELS = {
    "bituminous": ("Bituminous coal", 9780, 1800),
    "anthracite": ("Anthracite", 10100, 1970),
    "lignite": ("Lignite", 9860, 1910),
    "oil": ("Oil", 9190, 1420),
    "natural_gas": ("Natural gas", 8710, 1040),
    "propane": ("Propane", 8710, 1190),
    "wood": ("Wood", 9240, 1830),
    "bark": ("Bark", 9600, 1920),
    "municipal_waste": ("Municipal waste", 9570, 1820),
}


def _side(label: str, symbol: str) -> Measure:
    return Measure(label, symbol, kinds.DUCT, ("1 cm", "100 m"), ("10 cm", "15 m"))


def _diameters(label: str, symbol: str, help: str) -> Measure:
    return Measure(label, symbol, kinds.NUMBER, ("0", "10000"), help=help)


class Stack(Section):
    diameter: Annotated[Reading, _side("Inside diameter", "D")] = ABSENT
    width: Annotated[Reading, _side("Width", "W")] = ABSENT
    depth: Annotated[Reading, _side("Depth", "L")] = ABSENT
    area: Annotated[
        Reading, Measure("Area", "A", kinds.AREA, ("1 cm2", "10000 m2"), ("0.007 m2", "200 m2"))
    ] = ABSENT
    diameters_after_disturbance: Annotated[
        Reading, _diameters("Diameters after a disturbance", "B", "From the last one to the ports.")
    ] = ABSENT
    diameters_before_disturbance: Annotated[
        Reading, _diameters("Diameters before a disturbance", "A", "From the ports to the next.")
    ] = ABSENT
    minimum_points: Annotated[
        Reading,
        Measure(
            "Minimum points", "n", kinds.COUNT, ("1", "1000"), help="Overrides Method 1's count."
        ),
    ] = ABSENT
    mean_null_angle: Annotated[
        Reading,
        Measure(
            "Mean null angle",
            "α",
            kinds.ANGLE,
            ("0 deg", "90 deg"),
            help="From the cyclonic-flow check.",
        ),
    ] = ABSENT
    blockage_factor: Annotated[
        Reading,
        Measure(
            "Blockage factor",
            "BF",
            kinds.NUMBER,
            ("0.5", "1"),
            ("0.9", None),
            help="For EPS 1/RM/55, from its Figure G-8.",
        ),
    ] = ABSENT

    @property
    def rectangular(self) -> bool:
        return self.width.known

    @property
    def cross_section(self) -> Expr:
        if self.diameter.known:
            return PI * self.diameter**2 / 4
        return self.width * self.depth if self.rectangular else self.area

    @property
    def equivalent_diameter(self) -> Expr:
        if self.diameter.known:
            return self.diameter
        if self.rectangular:
            return 2 * self.width * self.depth / (self.width + self.depth)
        return sqrt(4 * self.area / PI)

    def contradictions(self) -> Iterator[Problem]:
        given = [
            name for name in ("diameter", "width", "depth", "area") if getattr(self, name).known
        ]
        if given not in ([], ["diameter"], ["width", "depth"], ["area"]):
            yield Problem(
                (given[-1],),
                "Give a diameter, or a width and a depth, or an area, and only one of those.",
            )


def _f_factor(label: str, symbol: str, low: int, high: int) -> Measure:
    possible = ("100 dscf/MMBtu", "100000 dscf/MMBtu")
    likely = (f"{low} dscf/MMBtu", f"{high} dscf/MMBtu")
    return Measure(
        label, symbol, kinds.F_FACTOR, possible, likely, help="At 20 °C. Overrides the fuel's."
    )


class _OneFuel(Section):
    type: Annotated[
        str | None, Choice("Fuel", {key: name for key, (name, _, _) in FUELS.items()})
    ] = ABSENT
    fd: Annotated[Reading, _f_factor("Dry F factor", "Fd", 5000, 15000)] = ABSENT
    fc: Annotated[Reading, _f_factor("Carbon F factor", "Fc", 500, 5000)] = ABSENT

    @property
    def dry_factor(self) -> Term:
        return self._or_usual(self.fd, column=0)

    @property
    def carbon_factor(self) -> Term:
        return self._or_usual(self.fc, column=1)

    @property
    def stated(self) -> bool:
        return self.dry_factor.known or self.carbon_factor.known

    def _or_usual(self, stated: Reading, column: int) -> Term:
        if stated.known or self.type is None:
            return stated
        name, *factors = FUELS[self.type]
        label = f"Usual {stated.symbol} of {name.lower()}"
        return fixed(f"{factors[column]} dscf/MMBtu", kinds.F_FACTOR, stated.symbol, label)


class FuelShare(_OneFuel):
    share: Annotated[
        Reading,
        Measure("Share of heat input", "X", kinds.PERCENT, ("0 %", "100 %"), help="In a mix."),
    ] = ABSENT

    def place(self, path: Path) -> str:
        return FUELS[self.type][0].lower() if self.type else ""

    def contradictions(self) -> Iterator[Problem]:
        if not self.stated:
            yield Problem(("type",), "Choose a fuel, or give its F factor.")


def share_problems(fuels: Sequence[FuelShare]) -> Iterator[Problem]:
    """Checks that fuel shares add up. Three thirds, typed as 33.3 %, are near enough."""
    unshared = [index for index, fuel in enumerate(fuels) if not fuel.share.known]
    if len(fuels) > 1 and unshared:
        yield Problem((unshared[0], "share"), "Each fuel of a mix needs its share.")
    elif abs(total([fuel.share for fuel in fuels]) - 1).exceeds(0.001):
        yield Problem((len(fuels) - 1, "share"), "The shares must add up to 100 %.")


class Fuel(_OneFuel):
    basis: Annotated[
        str | None,
        Choice(
            "Heat-input basis",
            {"fd": "Fd with oxygen", "fc": "Fc with carbon dioxide"},
            help="Fd is used if this is left empty.",
        ),
    ] = ABSENT
    mix: Annotated[
        list[FuelShare],
        Table("Mixed fuels", spare=2, help="In place of one fuel, if several burn together."),
    ] = []

    def contradictions(self) -> Iterator[Problem]:
        yield from (each.under(("mix",)) for each in share_problems(self.mix))
        if self.mix and self.stated:
            yield Problem(("type",), "Give one fuel or a mix, not both.")
        fuels: Sequence[_OneFuel] = self.mix or [self]
        factors = (each.carbon_factor if self.basis == "fc" else each.dry_factor for each in fuels)
        if self.basis and not all(factor.known for factor in factors):
            yield Problem((self.basis,), "This basis needs its F factor, or a fuel.")
