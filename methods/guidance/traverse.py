"""A sampling train part-way through its traverse: what to set, and how the run stands."""

from methods.equations.expression import Expr, Operand, Term, Unknown, count, fixed, least, sqrt
from methods.guidance.formulas import (
    Formulas,
    either,
    following,
    if_above,
    in_first_row,
    is_chosen,
    is_used,
    latest,
    mean_of_typed,
    mean_so_far,
    previous,
    total_over,
    total_so_far,
)
from methods.physics import gas, sampling
from methods.physics.constants import PI
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.schema.inputs import Measure

_MOISTURE = Measure("Assumed moisture", "Bws", kinds.PERCENT, ("0 %", "99.9 %"))
_OXYGEN = Measure("Assumed oxygen", "O₂", kinds.PERCENT, ("0 %", "100 %"))
_CARBON_DIOXIDE = Measure("Assumed carbon dioxide", "CO₂", kinds.PERCENT, ("0 %", "100 %"))
# Sums of times in floating point must not decide which point a leak check follows.
_INSTANT = fixed("0.001 s", kinds.TIME)


class Traverse:
    """`speed_up` is the factor by which the sampling head's blockage hastens the gas."""

    def __init__(self, formulas: Formulas, reference: Conditions, speed_up: Expr) -> None:
        self.formulas, self.reference, self.speed_up = formulas, reference, speed_up
        let, reading = formulas.let, formulas.reading
        self.barometric = reading("barometric_pressure")
        self.pressure = let("stack_pressure", self.barometric + reading("static_pressure"))
        self.temperature = reading("points.stack_temperature")
        self.mean_temperature = let("mean_temperature", mean_so_far(self.temperature))
        self._work_gas()
        self._work_meter()
        self.root_dp = sqrt(reading("points.dp"))
        self.velocity = let("velocity", self._velocity(self.root_dp, self.temperature))
        nozzle = either(latest(reading("points.nozzle_diameter")), reading("nozzle_diameter"))
        self.nozzle_area = let("nozzle_area", PI * nozzle**2 / 4)
        self.isokinetic_flow = let("isokinetic_flow", self.velocity * speed_up * self.nozzle_area)

    def _work_gas(self) -> None:
        let, reading, assume = self.formulas.let, self.formulas.reading, self.formulas.assume
        vapour = gas.saturation_pressure(mean_of_typed(self.temperature))
        found = either(reading("gas.moisture"), assume("moisture", _MOISTURE))
        self.moisture = let("moisture", least(found, vapour / self.pressure))
        self.oxygen = either(reading("gas.o2"), assume("o2", _OXYGEN))
        co2 = either(reading("gas.co2"), assume("co2", _CARBON_DIOXIDE))
        dry = gas.dry_molar_mass(co2, self.oxygen, 1 - co2 - self.oxygen)
        self.dry_molar_mass = let("dry_molar_mass", dry)
        self.molar_mass = let("molar_mass", gas.wet_molar_mass(self.dry_molar_mass, self.moisture))

    def _work_meter(self) -> None:
        let, reading = self.formulas.let, self.formulas.reading
        inlet, outlet = (reading(f"points.meter_{end}_temperature") for end in ("inlet", "outlet"))
        self.meter_temperature = let("meter", either((inlet + outlet) / 2, inlet, outlet))
        self.duration = reading("points.duration")
        self.clock = let("clock", total_so_far(self.duration))
        so_far = let("metered_so_far", self._dial_advance() * reading("meter_factor"))
        metered, dh = so_far - previous(so_far, 0), reading("points.dh")

        meter = Conditions(self.meter_temperature, self.barometric + dh)
        forwards = if_above(0, metered, Unknown(), metered)
        self.volume = let("volume", meter.restate(forwards, at=self.reference))
        meter = Conditions(mean_so_far(self.meter_temperature), self.barometric + mean_so_far(dh))
        self.run_volume = let("run_volume", meter.restate(so_far, at=self.reference))
        self.flow = let("flow", self._wet_flow(self.volume / self.duration, self.temperature))
        run_rate = self.run_volume / self.clock
        self.run_flow = let("run_flow", self._wet_flow(run_rate, self.mean_temperature))

    def _dial_advance(self) -> Expr:
        """From the run's start to this point's end, less leak checks, as `Dials` has it."""
        reading = self.formulas.reading
        own, start, end = map(reading, ("points.meter_reading", "meter_start", "meter_end"))

        def by_convention(at_start: Operand, at_end: Operand) -> Term:
            return if_above(is_chosen("meter_read_at", "start"), 0, at_start, at_end)

        opening = by_convention(in_first_row(either(own, start, own)), start)
        closing = by_convention(following(own, end), either(own, following(Unknown(), end), own))
        margin = by_convention(0 - _INSTANT, _INSTANT)
        advance = reading("leak_checks.meter_after") - reading("leak_checks.meter_before")
        made = if_above(self.clock, reading("leak_checks.elapsed") + margin, advance, 0)
        leak_checks = total_over("leak_checks", either(made, 0))
        return closing - opening - leak_checks

    def _wet_flow(self, dry_rate: Expr, temperature: Expr) -> Expr:
        stack = Conditions(temperature, self.pressure)
        return self.reference.restate(dry_rate / (1 - self.moisture), at=stack)

    def _velocity(self, root_dp: Expr, temperature: Expr) -> Expr:
        coefficient = self.formulas.reading("pitot_coefficient")
        stack = Conditions(temperature, self.pressure)
        by_pitot = gas.velocity(coefficient, root_dp, stack, self.molar_mass)
        # Method 5D may take its velocity from the baghouse's inlet, and then Δp says nothing.
        return if_above(is_used("baghouse_inlet"), 0, Unknown(), by_pitot)

    def point_rate(self) -> Term:
        return self.formulas.let("point_rate", self.flow / self.isokinetic_flow)

    def rate_from_means(self) -> Expr:
        """Several nozzles are weighted by velocity, as they are in the run's result."""
        root_dp = mean_so_far(self.root_dp)
        return sampling.isokinetic_rate(
            sample_volume=self.run_volume,
            reference=self.reference,
            stack=Conditions(self.mean_temperature, self.pressure),
            velocity=self._velocity(root_dp, self.mean_temperature) * self.speed_up,
            time=self.clock,
            nozzle_area=mean_so_far(self.nozzle_area * self.root_dp) / root_dp,
            moisture=self.moisture,
        )

    def orifice_pressure(self, nozzle_flow: Expr) -> Expr:
        """The ΔH that draws this flow of stack gas: Method 5 Eq. 5-15, solved for it."""
        meter, one = Conditions(latest(self.meter_temperature), self.barometric), count(1)
        stack = Conditions(self.temperature, self.pressure)
        flow_at_unit_dh = sampling.yqa(
            time=one,
            volume=one,
            meter=meter,
            dh_at=self.formulas.reading("orifice_dh_at"),
            molar_mass=self.dry_molar_mass,
            root_dh=one,
        )
        wanted = stack.restate(nozzle_flow * (1 - self.moisture), at=meter)
        rough = self.formulas.let("dh_at_barometric", (wanted / flow_at_unit_dh) ** 2)
        # ΔH adds to the meter's pressure, so ΔH (Pbar + ΔH) = rough × Pbar.
        return (sqrt(self.barometric**2 + 4 * rough * self.barometric) - self.barometric) / 2
