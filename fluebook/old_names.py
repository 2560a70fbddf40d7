"""The names that earlier releases offered, which programs may still use.

`fluebook.methods.units` is imported as the very module that is now `methods.quantities.units`.
When you move or rename something public, add a row here. tests/released/test_names.py checks them.
"""

# A module that was `fluebook.KEY`, with all that is inside it. Others only lose their `fluebook.`.
MODULES = {
    "methods.numbers": "methods.quantities.numbers",
    "methods.units": "methods.quantities.units",
    "methods.kinds": "methods.quantities.kinds",
    "methods.expression": "methods.equations.expression",
    "methods.decisions": "methods.equations.comparisons",
    "methods.cases": "methods.equations.branches",
    "methods.working": "methods.equations.working",
    "methods.worksheet": "methods.equations.worksheet",
    "methods.statistics": "methods.equations.statistics",
    "methods.collector": "methods.equations.collector",
    "methods.errors": "methods.schema.errors",
    "methods.limits": "methods.schema.size_limits",
    "methods.reader": "methods.schema.reader",
    "methods.inputs": "methods.schema.inputs",
    "methods.section": "methods.schema.section",
    "methods.containers": "methods.schema.containers",
    "methods.weighing": "methods.schema.weighing",
    "methods.roles": "methods.schema.roles",
    "methods.results": "methods.schema.results",
    "methods.permit": "methods.schema.permit",
    "methods.disposition": "methods.schema.disposition",
    "methods.equipment": "methods.schema.equipment",
    "methods.site": "methods.schema.site",
    "methods.testfile": "methods.schema.testfile",
    "methods.checks": "methods.framework.checks",
    "methods.declaration": "methods.framework.declaration",
    "methods.variants": "methods.framework.variants",
    "methods.reporting": "methods.framework.reporting",
    "methods.corrections": "methods.framework.corrections",
    "methods.display": "methods.framework.display",
    "methods.wording": "methods.framework.wording",
    "methods.train": "methods.shared.train",
    "methods.wet_chemistry": "methods.shared.wet_chemistry",
    "methods.iso_25597": "methods.shared.iso_25597",
    "methods.catch": "methods.shared.catch",
    "methods.emissions": "methods.shared.emissions",
    "methods.f_factors": "methods.shared.f_factors",
    "methods.pairs": "methods.shared.pairs",
    "methods.averaging": "methods.shared.averaging",
    "methods.operation": "methods.shared.operation",
    "methods.spread": "methods.shared.spread",
    "methods.limit_terms": "methods.shared.limit_terms",
    "methods.equipment_check": "methods.shared.equipment_check",
    "methods.disposing": "methods.shared.disposing",
    "methods.registry": "methods.published.registry",
    "methods.cyclones": "methods.published.cyclones",
    "methods.dilution": "methods.published.dilution",
    "methods.epa17": "methods.published.epa17",
    "methods.epa202": "methods.published.epa202",
    "methods.epa4": "methods.published.epa4",
    "methods.epa5": "methods.published.epa5",
    "methods.epa5a": "methods.published.epa5a",
    "methods.epa5b": "methods.published.epa5b",
    "methods.epa5d": "methods.published.epa5d",
    "methods.epa5e": "methods.published.epa5e",
    "methods.epa5f": "methods.published.epa5f",
    "methods.epa5i": "methods.published.epa5i",
    "methods.eps55": "methods.published.eps55",
    "methods.wood_heaters": "methods.published.wood_heaters",
    "methods.outcome": "methods.output.outcome",
    "methods.verdicts": "methods.output.verdicts",
    "methods.decision_rule": "methods.output.decision_rule",
    "methods.judgements": "methods.output.judgements",
    "methods.listing": "methods.output.listing",
    "methods.trace": "methods.output.trace",
    "methods.document": "methods.output.document",
    "methods.key_results": "methods.output.key_results",
    "methods.older_results": "methods.output.older_results",
    "methods.planning.inputs": "methods.schema.plan_inputs",
    "methods.planning.desk": "methods.planning.worked_plan",
    "config.reading_files": "core.reading_files",
    "tables": "core.spreadsheets",
    "imports": "labweights.imports",
    "writeups": "reports.writeups",
    "finding": "browse.search",
    "histories": "browse.history",
    "backups": "config.backups",
    "demo": "config.demo",
    "planning": "runs.planning",
    "transfers": "runs.transfers",
    "attachments": "runs.attachments",
    "tolerances": "runs.tolerances",
    "exports": "runs.exports",
}

# By the present module: a name that it had, and where that is now.
MEMBERS = {
    "accounts.views.joining": {"setup": "config.firms.views:setup"},
    "config.settings": {"PACKAGE": "config.settings:ROOT"},
    "methods.calibration.critical_orifice": {
        "Calibration": "methods.calibration.critical_orifice:CriticalOrificeReadings"
    },
    "methods.calibration.reference_meter": {
        "Calibration": "methods.calibration.reference_meter:ReferenceMeterReadings"
    },
    "methods.calibration.sensors": {"Work": "methods.calibration.sensors:Comparison"},
    "methods.framework.declaration": {
        "AnyWork": "methods.framework.declaration:AnyWorkedRun",
        "Work": "methods.framework.declaration:WorkedRun",
    },
    "methods.guidance.cuts": {"CUT_RANGES": "methods.framework.criteria:CUT_LIMITS"},
    "methods.output.listing": {"Json": "methods.output.document:Json"},
    "methods.output.trace": {"Json": "methods.output.document:Json"},
    "methods.planning.cuts": {"CUT_RANGES": "methods.framework.criteria:CUT_RANGES"},
    "methods.planning.dilution": {
        "DAMPEST": "methods.framework.criteria:DAMPEST",
        "LOWEST_RATIO": "methods.framework.criteria:LOWEST_RATIO",
        "SECONDS": "methods.framework.criteria:SECONDS",
    },
    "methods.planning.schemes": {"Band": "methods.framework.scheme:Band"},
    "methods.planning.survey": {"SLIGHT_BLOCKAGE": "methods.framework.criteria:SLIGHT_BLOCKAGE"},
    "methods.planning.worked_plan": {"Desk": "methods.planning.worked_plan:WorkedPlan"},
    "methods.published.cyclones.checks": {
        "NEAR_ISOKINETIC": "methods.framework.criteria:NEAR_ISOKINETIC"
    },
    "methods.published.cyclones.epa": {
        "DRAFT_AREA": "methods.published.cyclones.schemes:DRAFT_AREA"
    },
    "methods.published.cyclones.traverse": {
        "SLIGHT_BLOCKAGE": "methods.framework.criteria:SLIGHT_BLOCKAGE"
    },
    "methods.published.dilution.inputs": {
        "Calibration": "methods.published.dilution.inputs:DiluterCalibration"
    },
    "methods.published.dilution.measures": {"SECONDS": "methods.framework.criteria:SECONDS"},
    "methods.published.dilution.sampling_checks": {
        "HOTTEST_PROBE": "methods.framework.criteria:HOTTEST_PROBE",
        "RESIDENCE": "methods.framework.criteria:RESIDENCE",
    },
    "methods.schema.equipment": {"list_equipment": "methods.output.listing:list_equipment"},
    "methods.shared.train.inputs": {"Calibration": "methods.shared.train.inputs:TrainCalibration"},
    "runs.views.results": {"programme": "reports.views.programme:programme"},
    "runs.views.field": {
        name: f"runs.views.containers:{name}"
        for name in ("blank_share", "container_edit", "container_new", "container_remove")
    },
    "methods.uncertainty.describe": {"Json": "methods.output.document:Json"},
    "reports.pdf.svg": {
        name: f"core.drawing.svg:{name}"
        for name in ("Spot", "INK", "QUIET", "FAINT", "ALARM", "strokes", "shapes", "box")
    },
    "reports.writeups.evidence": {"Subject": "reports.writeups.topics:Subject"},
}

# By the present class: an attribute that it had, and its present name.
ATTRIBUTES = {
    "methods.calibration.procedure:Bench": {"sheet": "worksheet"},
    "methods.framework.declaration:Summary": {"sheet": "worksheet"},
    "methods.framework.declaration:WorkedRun": {"sheet": "worksheet"},
    "methods.output.outcome:RunOutcome": {"sheet": "worksheet"},
    "methods.planning.cuts:Cyclones": {"desk": "plan"},
    "methods.planning.document:Describer": {"desk": "worked"},
    "methods.planning.worked_plan:Place": {"sheet": "worksheet"},
    "methods.planning.worked_plan:WorkedPlan": {"sheet": "worksheet"},
    "methods.published.eps55.readings:Place": {"sheet": "worksheet"},
}

# By the present module or package: an argument that its functions took, and its present name.
ARGUMENTS = {
    "methods.planning": {"desk": "plan"},
    "runs.planning.drawings": {"desk": "plan"},
    "runs.planning.working": {"desk": "worked"},
}
