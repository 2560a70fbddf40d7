"""What happens in the diluter: the dilution ratio, gas volumes, aging and mixing."""

from methods.equations.expression import Expr, Step, Unknown, greatest, least, mean
from methods.framework import criteria
from methods.physics.constants import PI
from methods.physics.gas import Conditions
from methods.published.dilution import measures
from methods.published.dilution.inputs import FlowMeter
from methods.published.dilution.run import DilutionWork
from methods.quantities import kinds


def ratio_is_from_tracer(work: DilutionWork) -> bool:
    dilution, chosen = work.run.dilution, work.test.options.ratio_by
    return chosen == "tracer" if chosen else dilution.tracer.used and dilution.flows_given < 2


def work_dilution_ratio(work: DilutionWork) -> None:
    dilution, step = work.run.dilution, work.worksheet.step
    by_tracer = ratio_is_from_tracer(work)
    if not by_tracer or dilution.flows_given >= 2:
        ratio = _ratio_of_flows(work)
        step("ratio_by_flows", "Dilution ratio by flows", "DRq", kinds.NUMBER, ratio)
    if by_tracer or dilution.tracer.used:
        ratio = _ratio_of_tracer(work)
        step("ratio_by_tracer", "Dilution ratio by tracer", "DRt", kinds.NUMBER, ratio)
    ratio = work["ratio_by_tracer" if by_tracer else "ratio_by_flows"]
    ratio = step("dilution_ratio", "Dilution ratio, air to sample", "DR", kinds.NUMBER, ratio)
    step("dilution_factor", "Dilution factor", "DF", kinds.NUMBER, 1 + ratio)


def _ratio_of_flows(work: DilutionWork) -> Expr:
    """Any two of the three flows give the third."""
    meters = work.run.dilution

    def metered(meter: FlowMeter) -> Expr:
        return meter.flow_at(work.reference)

    def air_flow(flow: Expr) -> Step:
        return work.worksheet.step("air_flow", "Dilution air flow", "qda", measures.FLOW, flow)

    air, sample = metered(meters.air), metered(meters.sample)
    if meters.diluted.flow.known and not meters.sample.flow.known:
        air = air_flow(air)
        return air / _work_sample_flow(work, metered(meters.diluted) - air)
    sample = _work_sample_flow(work, sample)
    if meters.diluted.flow.known and not meters.air.flow.known:
        air = metered(meters.diluted) - sample
    return air_flow(air) / sample


def _work_sample_flow(work: DilutionWork, flow: Expr) -> Step:
    label = "Undiluted sample flow"
    return work.worksheet.step("sample_flow", label, "quds", measures.FLOW, flow)


def _ratio_of_tracer(work: DilutionWork) -> Expr:
    """The mass balance cs + DR × ca = (1 + DR) × cd, on wet gas as the flows are."""
    tracer = work.run.dilution.tracer
    stack: Expr = tracer.stack
    if tracer.stack_basis == "dry":
        stack = stack * (1 - work["moisture"])
    elif tracer.stack_basis is None:
        stack = Unknown(*stack.needs, "Basis of the stack reading")
    return (stack - tracer.diluted) / (tracer.diluted - tracer.air)


def work_volumes(work: DilutionWork) -> None:
    meters, step, wet = work.run.dilution, work.worksheet.step, measures.WET_VOLUME
    filtered = meters.filter.volume_at(work.reference)
    filtered = step("filter_volume", "Diluted gas through the filter", "Vf,std", wet, filtered)
    bypassed = meters.bypass.volume_at(work.reference)
    bypassed = step("bypass_volume", "Diluted gas bypassed", "Vbp,std", wet, bypassed)
    undiluted = (bypassed + filtered) / work["dilution_factor"]
    undiluted = step("undiluted_volume", "Undiluted sample volume, wet", "Vuds", wet, undiluted)
    dry = undiluted * (1 - work["moisture"])
    step("sample_volume", "Undiluted sample volume, dry", "Vm(std)", kinds.DRY_VOLUME, dry)

    if "sample_flow" not in work.worksheet and meters.sample.flow.known:
        _work_sample_flow(work, meters.sample.flow_at(work.reference))
    if "sample_flow" not in work.worksheet:
        _work_sample_flow(work, undiluted / work["sampling_time"])
    elif meters.bypass.volume.known:
        balance = undiluted / (work["sample_flow"] * work["sampling_time"])
        step("flow_balance", "Gas metered out over gas metered in", "B", kinds.PERCENT, balance)
    diluted = work["sample_flow"] * work["dilution_factor"]
    step("diluted_flow", "Flow through the diluter", "qd", measures.FLOW, diluted)


def work_sampler_conditions(work: DilutionWork) -> None:
    run, step = work.run, work.worksheet.step
    zone, held = run.dilution.aging, run.dilution.filter
    pressure = zone.pressure.otherwise(run.barometric_pressure)

    bulk = mean([zone.inlet_temperature, zone.outlet_temperature])
    bulk = step("aging_temperature", "Bulk mean temperature", "Ta", kinds.TEMPERATURE, bulk)
    aging = work.reference.restate(work["diluted_flow"], at=Conditions(bulk, pressure))
    step("residence_time", "Residence time", "τ", criteria.SECONDS, zone.volume / aging)

    heat = mean([point.filter_temperature for point in run.points], "Tf")
    heat = step("filter_temperature", "Mean filter temperature", "Tf", kinds.TEMPERATURE, heat)
    humidity = mean([point.diluted_humidity for point in run.points], "RH")
    step("diluted_humidity", "Mean diluted humidity", "RH", kinds.PERCENT, humidity)
    at_face = work.reference.restate(work["filter_volume"], at=Conditions(heat, pressure))
    speed = at_face / (work["sampling_time"] * PI * held.exposed_diameter**2 / 4)
    step("face_velocity", "Filter face velocity", "vf", measures.FACE_VELOCITY, speed)

    if profile := [point.concentration for point in work.test.mixing]:
        spread = (greatest(*profile) - least(*profile)) / mean(profile, "c")
        step("mixing_spread", "Spread of the mixing profile", "Δc", kinds.PERCENT, spread)
