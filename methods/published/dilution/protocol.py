"""GE EER's fine particulate test protocol, revision 0.2 of 2004."""

from methods.framework.declaration import Method, own_run_count
from methods.published.dilution import (
    blanks,
    calibration_checks,
    catch,
    common,
    cyclones,
    lab_checks,
    leak_checks,
    protocol_checks,
    sampling_checks,
    schemes,
    species,
)
from methods.published.dilution.instruments import INSTRUMENTS
from methods.published.dilution.protocol_checks import APPARATUS, QUALITY, SAMPLING
from methods.published.dilution.reporting import PROTOCOL_CONTENTS
from methods.published.dilution.run import ProtocolFile, ProtocolPlan, ProtocolRun
from methods.published.dilution.weighing import PROTOCOL_FILTER, PROTOCOL_WEIGHING
from methods.published.epa5.sampling_checks import clock_times, plausibility, saturation
from methods.schema.results import emission_results
from methods.shared import pairs
from methods.shared.train.lab_checks import constant_weight_rules, weighing_order

_CALCULATIONS = "Dilution protocol, Calculations"
_CALIBRATION = "Dilution protocol, Calibration"
_PRECISION = "Dilution protocol, Precision and Bias"
_STATISTICS = pairs.PairedStatistics(
    "concentration_wet",
    deviation_clause=_PRECISION,
    repeatability_clause=_PRECISION,
    detection_clause=_PRECISION,
    repeatability_departure="The dilution protocol prints repeatability once as t × √(2 S). It is "
    "calculated as t × S × √2, as the protocol's next line and ISO 25597 Formula (11) have it.",
)

METHOD = Method(
    id="dilution-protocol",
    title="Dilution protocol",
    family=common.FAMILY,
    scheme=schemes.for_protocol,
    instruments=INSTRUMENTS,
    reporting=PROTOCOL_CONTENTS,
    citation="GE EER, Fine Particulate Test Protocol (2004)",
    summary="Gas is drawn from one point through an in-stack PM2.5 cyclone, mixed with twenty to "
    "thirty parts of clean air, and aged for at least ten seconds. PM2.5, filterable and "
    "condensable together, is the gain of a membrane filter scaled by the dilution factor. Species "
    "found in the diluted sample are scaled in the same way.",
    file=ProtocolFile,
    plan=ProtocolPlan,
    run=ProtocolRun,
    reference_temperature="20 degC",
    fractions=("total_pm25",),
    weighing=PROTOCOL_FILTER,
    calibration_life=None,
    passes=(
        *common.UP_TO_THE_FILTER,
        catch.work_protocol_catch,
        cyclones.work_cut_sizes,
        species.work_species,
        *common.QUALITY_CONTROL,
        protocol_checks.work_compared_values,
    ),
    rules=(
        sampling_checks.dilution_ratio.under(SAMPLING),
        sampling_checks.diluted_humidity.under("Dilution protocol, Summary", "warn"),
        *protocol_checks.RULES,
        leak_checks.leak_vacuum.under("Dilution protocol, Leak Check"),
        cyclones.d50_pm25.under(SAMPLING, "warn"),
        sampling_checks.field_data.under(SAMPLING),
        sampling_checks.flow_balance,
        sampling_checks.reading_count.under(SAMPLING),
        saturation.under("Fluebook"),
        clock_times.under("Fluebook"),
        plausibility,
        *constant_weight_rules(PROTOCOL_FILTER),
        weighing_order.under(PROTOCOL_WEIGHING),
        lab_checks.weighing_resolution.under(APPARATUS),
        lab_checks.reference_filters.under(PROTOCOL_WEIGHING),
        lab_checks.filter_size.under(APPARATUS),
        lab_checks.filter_loading.under(APPARATUS),
        lab_checks.negative_catch,
        species.species_detection,
        blanks.acetone_blank.under(
            "Dilution protocol, Reagents", requirement="Residue from 0 to 0.001 % by weight."
        ),
        blanks.system_blank.under(QUALITY),
        blanks.field_blank.under(QUALITY),
        blanks.ambient_sample,
        calibration_checks.calibration_dates.under(_CALIBRATION),
        calibration_checks.flow_meters.under(APPARATUS),
        calibration_checks.thermocouple.under(_CALIBRATION),
        calibration_checks.hygrometer.under(_CALIBRATION),
    ),
    results={
        **emission_results("total_pm25"),
        **species.RESULTS,
        "Deposits, not in the result": ["pm25_rinse_in_stack"],
        **common.RESULTS,
    },
    clauses=dict.fromkeys(
        ("air_flow", "sample_flow", "dilution_factor", "filter_volume", "filter_in_stack"),
        _CALCULATIONS,
    ),
    observations=pairs.each_pair,
    runs_needed=0,
    count_runs=pairs.count_pairs,
    summary_passes=(_STATISTICS, blanks.work_blank_detection_limit),
    summary_rules=(own_run_count,),
    summary_results=pairs.RESULTS,
)
