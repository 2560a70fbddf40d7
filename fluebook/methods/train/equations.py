"""From a field sheet to volume, moisture, flow and isokinetic rate."""

from typing import Any

from fluebook.methods import kinds
from fluebook.methods.declaration import Work
from fluebook.methods.expression import (
    Expr,
    Reading,
    Term,
    Unknown,
    count,
    fixed,
    greatest,
    least,
    mean,
    positive,
    sqrt,
)
from fluebook.methods.physics import gas, sampling
from fluebook.methods.physics.constants import PI, WHOLE
from fluebook.methods.physics.gas import Conditions
from fluebook.methods.testfile import TestFile
from fluebook.methods.train.run import TrainRun

TrainWork = Work[TestFile[Any], TrainRun]

METER_DRIFT_LIMIT = fixed("5 %", kinds.PERCENT)
_LEAK_CEILING = fixed("0.00057 m3/min", kinds.LEAK_RATE)
# Water boils at 136 °C under the highest stack pressure accepted, so hotter gas cannot saturate.
_TOO_HOT_TO_SATURATE = fixed("140 degC", kinds.TEMPERATURE)
_YC_TIME = fixed("10 min", kinds.TIME)

YQA_DEPARTURE = (
    "Method 5 Eq. 5-15 prints 29/Md outside the square root. Yqa is calculated with it inside, "
    "as the orifice equation requires."
)


def work_averages(work: TrainWork) -> None:
    run, step, points = work.run, work.sheet.step, work.run.points
    step("sampling_time", "Sampling time", "θ", kinds.TIME, run.sampling_time)
    meter = mean([point.meter_temperature for point in points], "Tm")
    step(
        "meter_temperature",
        "Mean meter temperature",
        "Tm",
        kinds.TEMPERATURE,
        meter,
        "Method 5 §12.2",
    )
    dh = mean([point.dh for point in points], "ΔH")
    step("mean_dh", "Mean orifice pressure", "ΔH", kinds.GAUGE, dh, "Method 5 §12.2")
    stack = mean([point.stack_temperature for point in points], "Ts")
    step("stack_temperature", "Mean stack temperature", "Ts", kinds.TEMPERATURE, stack)
    step("mean_dp", "Mean velocity head", "Δp", kinds.GAUGE, mean([p.dp for p in points], "Δp"))
    root_dp = mean([sqrt(point.dp) for point in points], "√Δp")
    step("mean_root_dp", "Mean root of velocity head", "(√Δp)avg", kinds.ROOT_GAUGE, root_dp)
    pressure = run.barometric_pressure + run.static_pressure
    step("stack_pressure", "Absolute stack pressure", "Ps", kinds.PRESSURE, pressure, "Method 2")


def work_sample_volume(work: TrainWork) -> None:
    run, step = work.run, work.sheet.step
    metered = step("meter_volume", "Metered volume", "Vm", kinds.GAS_VOLUME, run.metered_volume)
    step(
        "leak_limit",
        "Acceptable leak rate",
        "La",
        kinds.LEAK_RATE,
        least(_LEAK_CEILING, 0.04 * metered / work["sampling_time"]),
        "Method 5 §12.1",
    )
    _correct_for_leaks(work)
    _choose_meter_factor(work)
    volume = meter_conditions(work).restate(
        gas_volume(work) * meter_factor_of(work), at=work.reference
    )
    step(
        "sample_volume",
        "Dry sample volume",
        "Vm(std)",
        kinds.DRY_VOLUME,
        volume,
        "Method 5 Eq. 5-1",
    )


def _correct_for_leaks(work: TrainWork) -> None:
    """Each check speaks for the sampling time since the one before it."""
    changes, limit = work.run.leaks("change"), work["leak_limit"]
    corrected: Expr = work["meter_volume"]
    # Without the sampling time there is no limit, and so no telling whether a leak is over it.
    undecided = corrected.known and not limit.known
    since: Expr | None = None
    for check in (*changes, *work.run.leaks("post")):
        until = check.elapsed if check.when == "change" else work["sampling_time"]
        if check.rate.exceeds(0 if undecided else limit):
            corrected -= (check.rate - limit) * (until if since is None else until - since)
        since = until
    if corrected is not work["meter_volume"]:
        clause = f"Method 5 §12.3, case {'II' if changes else 'I'}"
        label = "Metered volume less leakage"
        work.sheet.step("leak_corrected_volume", label, "Vm′", kinds.GAS_VOLUME, corrected, clause)


def _post_test_factor(work: TrainWork) -> Reading:
    """One recalibration speaks for the whole series (§10.3.3), whichever run it is entered on."""
    run = work.run
    if run.calibration.meter_factor_post.known:
        return run.calibration.meter_factor_post
    entered = [
        other.calibration.meter_factor_post
        for other in (each.run for each in work.series)
        if (other.meter_id, other.meter_factor.value) == (run.meter_id, run.meter_factor.value)
        and other.calibration.meter_factor_post.known
    ]
    return min(
        entered, key=lambda factor: factor.value or 0, default=run.calibration.meter_factor_post
    )


def _choose_meter_factor(work: TrainWork) -> None:
    before, after, step = work.run.meter_factor, _post_test_factor(work), work.sheet.step
    if not after.known:
        return
    change = abs(after - before) / before
    drift = step(
        "meter_drift", "Change in meter factor", "ΔY", kinds.PERCENT, change, "Method 5 §10.3.2"
    )
    if drift.exceeds(METER_DRIFT_LIMIT):
        lower = least(before, after)
        step(
            "meter_factor_used", "Meter factor used", "Y′", kinds.NUMBER, lower, "Method 5 §10.3.3"
        )


def gas_volume(work: TrainWork) -> Term:
    return work.sheet.steps.get("leak_corrected_volume", work["meter_volume"])


def meter_factor_of(work: TrainWork) -> Term:
    return work.sheet.steps.get("meter_factor_used", work.run.meter_factor)


def meter_conditions(work: TrainWork) -> Conditions:
    return Conditions(work["meter_temperature"], work.run.barometric_pressure + work["mean_dh"])


def stack_conditions(work: TrainWork) -> Conditions:
    return Conditions(work["stack_temperature"], work["stack_pressure"])


def work_moisture(work: TrainWork) -> None:
    run, step = work.run, work.sheet.step
    if run.gas.moisture.known and not run.water_collected.known:
        found = step(
            "moisture_measured", "Moisture as stated", "Bws,m", kinds.PERCENT, run.gas.moisture
        )
    else:
        water = step(
            "water_collected", "Water collected", "mw", kinds.WATER_MASS, run.water_collected
        )
        vapour = step(
            "vapour_volume",
            "Water vapour volume",
            "Vw(std)",
            kinds.VAPOUR_VOLUME,
            gas.vapour_volume(water, at=work.reference),
            "Method 5 Eq. 5-2",
        )
        share = vapour / (work["sample_volume"] + vapour)
        found = step(
            "moisture_measured",
            "Moisture as measured",
            "Bws,m",
            kinds.PERCENT,
            share,
            "Method 5 Eq. 5-3",
        )

    governing: Expr = found
    if not work["stack_temperature"].exceeds(_TOO_HOT_TO_SATURATE):
        pressure = gas.saturation_pressure(work["stack_temperature"])
        saturated = step(
            "saturation_pressure", "Saturation pressure of water", "Psat", kinds.PRESSURE, pressure
        )
        ceiling = step(
            "moisture_saturated",
            "Moisture at saturation",
            "Bws,sat",
            kinds.PERCENT,
            least(saturated / work["stack_pressure"], 1),
            "Method 4 §4.1",
        )
        governing = least(found, ceiling)
    step("moisture", "Moisture", "Bws", kinds.PERCENT, governing, "Method 5 §12.5")


def work_composition(work: TrainWork) -> None:
    step, fuel = work.sheet.step, work.test.fuel
    o2, co2, co = work.run.gas.o2, work.run.gas.co2, work.run.gas.co
    step("oxygen", "Oxygen, dry", "O₂", kinds.PERCENT, o2)
    step("carbon_dioxide", "Carbon dioxide, dry", "CO₂", kinds.PERCENT, co2)
    rest = WHOLE - co2 - o2
    n2 = step(
        "nitrogen", "Nitrogen, by difference", "N₂", kinds.PERCENT, rest - co if co.known else rest
    )
    dry = gas.dry_molar_mass(co2, o2, n2 + co if co.known else n2)
    dry = step("dry_molar_mass", "Dry molar mass", "Md", kinds.MOLAR_MASS, dry, "Method 3")
    wet = gas.wet_molar_mass(dry, work["moisture"])
    step("wet_molar_mass", "Wet molar mass", "Ms", kinds.MOLAR_MASS, wet, "Method 2")
    excess = gas.excess_air(o2 - co / 2 if co.known else o2, n2)
    if excess.known or not rest.known:
        step("excess_air", "Excess air", "EA", kinds.PERCENT, excess, "Method 3")
    if fuel.dry_factor.known and fuel.carbon_factor.known:
        found = gas.oxygen_used(o2) / positive(co2, "Carbon dioxide above zero")
        found = step("fuel_factor", "Fuel factor", "Fo", kinds.NUMBER, found, "Method 3")
        expected = 0.209 * fuel.dry_factor / fuel.carbon_factor
        step(
            "fuel_factor_ratio",
            "Fuel factor over that expected",
            "Fo/Fo,exp",
            kinds.PERCENT,
            found / expected,
        )


def work_flow(work: TrainWork) -> None:
    step = work.sheet.step
    speed = gas.velocity(
        work.run.pitot_coefficient,
        work["mean_root_dp"],
        stack_conditions(work),
        work["wet_molar_mass"],
    )
    speed = step("velocity", "Stack gas velocity", "vs", kinds.VELOCITY, speed, "Method 2 Eq. 2-7")
    area = step("stack_area", "Stack area", "As", kinds.AREA, work.test.stack.cross_section)
    step(
        "stack_diameter",
        "Equivalent diameter",
        "De",
        kinds.DUCT,
        work.test.stack.equivalent_diameter,
    )
    actual = step("actual_flow", "Actual flow", "Qa", kinds.ACTUAL_FLOW, speed * area, "Method 2")
    wet = stack_conditions(work).restate(actual, at=work.reference)
    wet = step("wet_flow", "Wet standard flow", "Qsw", kinds.WET_FLOW, wet, "Method 2")
    step(
        "dry_flow",
        "Dry standard flow",
        "Qsd",
        kinds.DRY_FLOW,
        wet * (1 - work["moisture"]),
        "Method 2",
    )


def work_isokinetics(work: TrainWork) -> None:
    area = PI * work.run.nozzle_diameter**2 / 4
    work.sheet.step("nozzle_area", "Nozzle area", "An", kinds.AREA, area)
    rate = _isokinetic(
        work, work["sample_volume"], stack_conditions(work), work["velocity"], work["sampling_time"]
    )
    work.sheet.step("isokinetic", "Isokinetic rate", "I", kinds.PERCENT, rate, "Method 5 Eq. 5-8")


def work_points(work: TrainWork) -> None:
    """Moisture and molar mass are the run's, and any leak correction is shared out by volume."""
    run, step = work.run, work.sheet.step
    previous = run.meter_start
    advanced = any(check.meter_advance.exceeds(0) for check in run.leaks("change"))
    clock: Expr = count(0)
    for index, (point, changes) in enumerate(zip(run.points, run.changes_by_point(), strict=True)):
        name, where = f"points.{index}", f"at point {point.id}"
        metered = point.meter_reading - previous
        previous = point.meter_reading
        clock += point.duration
        if advanced and not clock.known:
            # A leak check's advance of the meter may belong to this point.
            metered = Unknown(*clock.needs)
        for check in changes:
            if check.meter_advance.known:
                metered -= check.meter_advance
        if "leak_corrected_volume" in work.sheet:
            metered = metered * gas_volume(work) / work["meter_volume"]
        meter = Conditions(point.meter_temperature, run.barometric_pressure + point.dh)
        stack = Conditions(point.stack_temperature, work["stack_pressure"])
        volume = meter.restate(metered * meter_factor_of(work), at=work.reference)
        volume = step(
            f"{name}.sample_volume",
            f"Sample volume {where}",
            "Vm(std)",
            kinds.DRY_VOLUME,
            volume,
            "Method 5 Eq. 5-1",
        )
        speed = gas.velocity(run.pitot_coefficient, sqrt(point.dp), stack, work["wet_molar_mass"])
        speed = step(
            f"{name}.velocity", f"Velocity {where}", "vs", kinds.VELOCITY, speed, "Method 2 Eq. 2-7"
        )
        rate = _isokinetic(work, volume, stack, speed, point.duration)
        step(
            f"{name}.isokinetic",
            f"Isokinetic rate {where}",
            "I",
            kinds.PERCENT,
            rate,
            "Method 5 Eq. 5-8",
        )


def _isokinetic(
    work: TrainWork, volume: Expr, stack: Conditions, velocity: Expr, time: Expr
) -> Expr:
    return sampling.isokinetic_rate(
        sample_volume=volume,
        reference=work.reference,
        stack=stack,
        velocity=velocity,
        time=time,
        nozzle_area=work["nozzle_area"],
        moisture=work["moisture"],
    )


def work_meter_checks(work: TrainWork) -> None:
    run, step = work.run, work.sheet.step
    root_dh = mean([sqrt(point.dh) for point in run.points], "√ΔH")
    yqa = sampling.yqa(
        time=work["sampling_time"],
        volume=work["meter_volume"],
        meter=meter_conditions(work),
        dh_at=run.orifice_dh_at,
        molar_mass=work["dry_molar_mass"],
        root_dh=step(
            "mean_root_dh", "Mean root of orifice pressure", "(√ΔH)avg", kinds.ROOT_GAUGE, root_dh
        ),
    )
    yqa = step("yqa", "Meter check value Yqa", "Yqa", kinds.NUMBER, yqa, "Method 5 Eq. 5-15")
    step("yqa_ratio", f"Yqa over Y, run {run.id}", "Yqa/Y", kinds.PERCENT, yqa / run.meter_factor)
    if yqa.known:
        work.sheet.departs(YQA_DEPARTURE)
    if run.calibration.field_check_volume.known:
        meter = Conditions(run.calibration.field_check_temperature, run.barometric_pressure)
        yc = sampling.yc(time=_YC_TIME, volume=run.calibration.field_check_volume, meter=meter)
        yc = step("yc", "Field check value Yc", "Yc", kinds.NUMBER, yc, "Method 5 §9.2.1.1")
        step("yc_ratio", "Yc over Y", "Yc/Y", kinds.PERCENT, yc / run.meter_factor)


def yqa_series(work: TrainWork) -> list[Term]:
    """Yqa/Y of each run made with this run's meter box."""
    same_meter = (each for each in work.series if each.run.meter_id == work.run.meter_id)
    return [
        each["yqa_ratio"]
        for each in same_meter
        if each["yqa_ratio"].known and not each.run.excluded
    ]


def work_yqa_series(work: TrainWork) -> None:
    ratio = mean(yqa_series(work), "Yqa/Y", needs="Yqa")
    label = "Mean Yqa over Y for this meter"
    work.sheet.step(
        "yqa_mean_ratio", label, "(Yqa/Y)avg", kinds.PERCENT, ratio, "Method 5 §16.3.2.1"
    )


def work_instrument_checks(work: TrainWork) -> None:
    step, checks = work.sheet.step, work.run.calibration
    sizes = (checks.nozzle_1, checks.nozzle_2, checks.nozzle_3)
    step(
        "nozzle_spread",
        "Spread of nozzle measurements",
        "ΔDn",
        kinds.NOZZLE,
        greatest(*sizes) - least(*sizes),
    )
    offset = abs(work.run.nozzle_diameter - mean(sizes))
    step(
        "nozzle_offset", "Nozzle diameter from its measurements' mean", "δDn", kinds.NOZZLE, offset
    )
    error = abs(checks.sensor_reading - checks.sensor_reference)
    step("sensor_error", "Thermocouple error", "δT", kinds.TEMPERATURE_DIFFERENCE, error)
    error = abs(checks.field_balance_reading - checks.field_balance_weight)
    step("field_balance_error", "Field balance error", "δm", kinds.WATER_MASS, error)
