"""The cyclones at one temperature: the flow for a cut size, and the cut size at a flow."""

from dataclasses import dataclass
from functools import cached_property

from methods.equations.expression import Step, Term, greatest, least
from methods.framework import criteria
from methods.physics import cyclone
from methods.physics.cyclone import CYCLONE_FLOW, PARTICLE_SIZE, CycloneGas
from methods.physics.gas import Conditions
from methods.planning.worked_plan import Place, WorkedPlan
from methods.quantities import kinds

NAMES = {"pm10": "PM10", "pm25": "PM2.5"}
_NOMINAL = {"pm10": cyclone.NOMINAL_PM10, "pm25": cyclone.NOMINAL_PM25}
# Near 2.5 µm, each round cuts the error about twentyfold.
_ROUNDS = 4


@dataclass(frozen=True)
class Cyclones:
    plan: WorkedPlan
    place: Place
    temperature: Term

    @property
    def conditions(self) -> Conditions:
        return Conditions(self.temperature, self.plan["stack_pressure"])

    @cached_property
    def gas(self) -> CycloneGas:
        plan = self.plan
        fit = cyclone.viscosity(self.temperature, plan["o2"], plan["moisture"])
        fit = self.place.step(
            "viscosity", "Gas viscosity", "µ", cyclone.VISCOSITY, fit, "EPA draft Eq. 3"
        )
        return CycloneGas(self.temperature, plan["stack_pressure"], plan["wet_molar_mass"], fit)

    def _slip(self, name: str, size: Term) -> Step:
        size = cyclone.NOMINAL_PM25 if self.plan.scheme.by_reading else size
        slip = cyclone.slip_correction(self.gas, size)
        return self.place.step(name, "Slip correction", "C", kinds.NUMBER, slip, "EPA draft Eq. 4")

    def flow_for(self, fraction: str, size: Term, name: str, label: str) -> Step:
        step, gas = self.place.step, self.gas
        if fraction == "pm10":
            flow = cyclone.flow_for_pm10_cut(gas, size)
            return step(name, label, "Q", CYCLONE_FLOW, flow, "EPA draft Eq. 7")
        slip = self._slip(f"{name}.slip", size)
        flow = cyclone.flow_for_pm25_cut(gas, size, slip, low_reynolds=True)
        trial = Step("", "", "", CYCLONE_FLOW, flow, "")
        if cyclone.below_transition(cyclone.reynolds(gas, trial)):
            return step(name, label, "Q", CYCLONE_FLOW, flow, "EPA draft Eq. 33")
        flow = cyclone.flow_for_pm25_cut(gas, size, slip, low_reynolds=False)
        return step(name, label, "Q", CYCLONE_FLOW, flow, "EPA draft Eq. 34")

    def work_cut_sizes(self, flow: Term) -> None:
        step, gas, sized = self.place.step, self.gas, self.plan.scheme.sized
        reynolds = cyclone.reynolds(gas, flow)
        reynolds = step(
            "reynolds", "Reynolds number", "Re", kinds.NUMBER, reynolds, "EPA draft Eq. 8"
        )
        if "pm10" in sized:
            cut = cyclone.pm10_cut(gas, flow)
            step("d50_pm10", "PM10 cut size", "D50", PARTICLE_SIZE, cut, "EPA draft Eq. 32")
        if "pm25" in sized:
            size: Term = cyclone.NOMINAL_PM25
            for turn in range(1, 2 if self.plan.scheme.by_reading else _ROUNDS + 1):
                cut = cyclone.pm25_cut(gas, flow, self._slip(f"round.{turn}.slip", size), reynolds)
                label = f"PM2.5 cut size, round {turn}"
                size = step(f"round.{turn}.cut", label, f"D50,{turn}", PARTICLE_SIZE, cut)
            step("d50_pm25", "PM2.5 cut size", "D50", PARTICLE_SIZE, size, "EPA draft §12.2.1")

    def work_zone(self) -> Step:
        """The flows that keep every cut in range, and the best of them, which is returned."""
        step, sized = self.place.step, self.plan.scheme.sized
        fastest, slowest = (
            [
                self.flow_for(
                    each,
                    criteria.CUT_RANGES[each][end],
                    f"{each}_{word}",
                    f"Flow for the {word} {NAMES[each]} cut",
                )
                for each in sized
            ]
            for end, word in enumerate(("finest", "coarsest"))
        )
        both = len(sized) > 1
        low, high = (greatest(*slowest), least(*fastest)) if both else (slowest[0], fastest[0])
        low = step("zone_low", "Lowest flow for the cut sizes", "Qmin", CYCLONE_FLOW, low)
        high = step("zone_high", "Highest flow for the cut sizes", "Qmax", CYCLONE_FLOW, high)
        label = "Best flow for the cut sizes"
        if not both:
            return self.flow_for(sized[0], _NOMINAL[sized[0]], "best_flow", label)

        lower = cyclone.pm10_cut(self.gas, self.place["pm25_finest"])
        lower = step(
            "d50_lower",
            "PM10 cut at the finest PM2.5 cut",
            "D50LL",
            PARTICLE_SIZE,
            lower,
            "EPA draft Eq. 5 and 10",
        )
        middle = (criteria.CUT_RANGES["pm10"][1] + lower) / 2
        middle = step(
            "d50_target", "PM10 cut in mid-zone", "D50T", PARTICLE_SIZE, middle, "EPA draft Eq. 6"
        )
        drafted = self.flow_for("pm10", middle, "middle_flow", "Flow in mid-zone")
        # The draft's zone has only the 11 and 2.25 µm curves. In hot gas the other two close in.
        outside = low.exceeds(drafted) or drafted.exceeds(high)
        return step("best_flow", label, "Q", CYCLONE_FLOW, (low + high) / 2 if outside else drafted)
