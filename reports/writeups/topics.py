"""How each topic of a report's contents is looked for in one test's records."""

from collections.abc import Callable

from django.urls import reverse

from labweights.controls import calibration_fault
from labweights.models import Container, HandOver
from labweights.records import container_document
from methods.framework.reporting import Topic
from methods.output.result import RunResult, scopes_of
from methods.schema.containers import STAGES
from reports.writeups import dates
from reports.writeups.dossier import weighings_of
from reports.writeups.facts import fuel_of, weighed_elsewhere
from reports.writeups.lab_records import gain_in
from reports.writeups.models import Appendix
from reports.writeups.records import Evidence, TestRecords, given, holds, some_of
from runs.models import Run

Subject = Appendix.Subject


def evidence_for(topic: Topic, records: TestRecords) -> list[Evidence]:
    if topic not in _QUESTIONS:
        raise LookupError(f"Nothing judges {topic}.")
    return [ask(records) for ask in _QUESTIONS[topic]]


def _limits(records: TestRecords) -> Evidence:
    test = records.test
    is_inlet = any(each.test.inlet_id == test.pk for each in records.dossier.chapters)
    stated = test.plan.get("limits") or not test.method.limitable or is_inlet
    return given(stated, "the emission limit", test.edit_url)


def _process(records: TestRecords) -> Evidence:
    described = records.source.description or "process" in records.writeup.wording
    return records.in_source(described, "a description of the process")


def _process_data(records: TestRecords) -> Evidence:
    logged = records.dossier.runs_with_process_data
    found = records.each_run(
        "process data marked for the report", lambda run: run.pk in logged, "attachments"
    )
    return records.or_appended(Subject.PROCESS_DATA, found)


def _flowchart(records: TestRecords) -> Evidence:
    url = reverse("appendix-new", args=[records.test.programme_id])
    appended = records.dossier.has_appendix(Subject.FLOWCHART, records.test)
    return Evidence("" if appended else "Append a flowchart.", url)


def _stack_inputs(records: TestRecords) -> set[str]:
    return set(records.source.site.get("stack", {}))


def _duct(records: TestRecords) -> Evidence:
    sized = _stack_inputs(records) & {"diameter", "width", "area"}
    return records.in_source(sized, "the duct's size")


def _ports(records: TestRecords) -> Evidence:
    distances = {"diameters_after_disturbance", "diameters_before_disturbance"}
    placed = distances <= _stack_inputs(records)
    found = records.in_source(placed, "the ports' distances from disturbances")
    return records.or_appended(Subject.SKETCH, found)


def _sketch(records: TestRecords) -> Evidence:
    drawable = _stack_inputs(records) & {"diameter", "width"}
    found = records.in_source(drawable, "the duct's diameter or sides")
    return records.or_appended(Subject.SKETCH, found)


def _preliminary_traverse(records: TestRecords) -> Evidence:
    url = reverse("plan-edit", args=[records.test.pk])
    made = all(holds(records.chapter.plan, ["traverse", key]) for key in ("dp", "null_angle"))
    found = given(made, "Δp and the null angle at each point of the traverse", url)
    return records.or_appended(Subject.TRAVERSE, found)


def _explanations(records: TestRecords) -> Evidence:
    name = "a decision or a reason for each unmet check"
    return given(not records.has_unexplained_checks, name, f"{records.at_test}#decisions")


def _results(records: TestRecords) -> Evidence:
    result = records.chapter.result
    if result is None:
        return records.no_results()
    averaged = any(
        name in result["average"]
        for each in result["average_runs"]
        for name in (each, f"{each}_concentration", f"{each}_concentration_wet")
    )
    return Evidence("" if averaged else "The runs give no average yet.", records.at_test)


def _checks(records: TestRecords) -> Evidence:
    result = records.chapter.result
    if result is None:
        return records.no_results()
    checks = (each for scope in scopes_of(result) for each in scope["checks"])
    missing = some_of(f"“{each['title']}”" for each in checks if each["status"] == "missing")
    return Evidence(missing and f"Readings are lacking for {missing}.", records.at_test)


def _lab_sheets(records: TestRecords) -> Evidence:
    found = records.each_sample("Weighings are", _has_weighings)
    return records.or_appended(Subject.LAB_SHEETS, found)


def _weighing_room(records: TestRecords) -> Evidence:
    found = records.each_sample("The room's temperature and humidity are", _has_room)
    return records.or_appended(Subject.LAB_SHEETS, found)


def _blanks(records: TestRecords) -> Evidence:
    weighed = {each.pk for each in records.chapter.containers if each.role.blank and gain_in(each)}
    return records.each_run(
        "a weighed blank",
        lambda run: any(use.container_id in weighed for use in run.uses.all()),
        "run",
    )


def _equipment_calibrations(records: TestRecords) -> Evidence:
    def on_record(run: Run) -> bool:
        used = [each for each in records.equipment() if each.run == run]
        return bool(used) and all(
            each.worksheets and not each.worksheets[0].void_reason for each in used
        )

    found = records.each_run("calibrated equipment from the register", on_record, "run-equipment")
    return records.or_appended(Subject.CALIBRATIONS, found)


def _balance_calibrations(records: TestRecords) -> Evidence:
    sessions = (w.session for each in records.chapter.containers for w in weighings_of(each))
    fault = next(filter(None, map(calibration_fault, sessions)), "")
    return records.or_appended(Subject.CALIBRATIONS, Evidence(fault, records.at_samples))


def _custody(records: TestRecords) -> Evidence:
    found = records.each_sample("A record of receipt is", _was_received)
    return records.or_appended(Subject.CUSTODY, found)


def _receipt_dates(records: TestRecords) -> Evidence:
    writeup = records.dossier.writeup
    return records.dated("A date of receipt is", lambda each: dates.received_on(each, writeup))


def _analysis_dates(records: TestRecords) -> Evidence:
    writeup = records.dossier.writeup
    return records.dated("A date of analysis is", lambda each: dates.analysed_on(each, writeup))


def _outside_results(records: TestRecords) -> Evidence:
    writeup, outside = records.dossier.writeup, weighed_elsewhere(records.chapter.containers)
    name = f"the outside laboratory that weighed {some_of(outside)}"
    return given(writeup.outside_lab or not outside, name, writeup.get_absolute_url())


def _has_field_data(run: RunResult) -> bool:
    gaps = (each for each in run["checks"] if each["id"] == "field_data")
    return bool(run["results"]) and all(each["status"] == "pass" for each in gaps)


def _has_weighings(container: Container) -> bool:
    document = container_document(container)
    return all(document.get(stage) for stage in container.role.stages)


def _has_room(container: Container) -> bool:
    document = container_document(container)
    weighings = [each for stage in STAGES for each in document.get(stage, [])]
    return all(holds(weighings, [key]) for key in ("room_temperature", "humidity"))


def _was_received(container: Container) -> bool:
    return any(each.step == HandOver.Step.RECEIVED for each in container.hand_overs.all())


_QUESTIONS: dict[Topic, list[Callable[[TestRecords], Evidence]]] = {
    Topic.LIMITS: [_limits],
    Topic.PROCESS: [_process],
    Topic.FUEL: [lambda r: r.in_source(fuel_of(r.source), "the fuel")],
    Topic.CONTROLS: [lambda r: r.in_source(r.source.controls, "the control devices")],
    Topic.SCC: [lambda r: r.in_source(r.source.scc, "the SCC")],
    Topic.PERMITTED_RATE: [lambda r: r.in_source(r.source.permitted_rate, "the permitted rate")],
    Topic.OPERATION: [
        lambda r: r.in_writeup(r.writeup.operating_rate, "the operating rate"),
        lambda r: r.in_writeup(r.writeup.operation, "the operating conditions"),
    ],
    Topic.PROCESS_DATA: [_process_data],
    Topic.FLOWCHART: [_flowchart],
    Topic.DUCT: [_duct],
    Topic.PORTS: [_ports],
    Topic.SKETCH: [_sketch],
    Topic.PRELIMINARY_TRAVERSE: [_preliminary_traverse],
    Topic.MODIFICATIONS: [
        lambda r: r.in_writeup(r.writeup.modifications, "any modifications, or “None”"),
        _explanations,
    ],
    Topic.INCIDENTS: [lambda r: r.in_writeup(r.writeup.incidents, "any incidents, or “None”")],
    Topic.RESULTS: [_results],
    Topic.QUALITY_CHECKS: [_checks],
    Topic.FIELD_SHEETS: [lambda r: r.each_outcome("some field readings", _has_field_data)],
    Topic.LAB_SHEETS: [_lab_sheets],
    Topic.WEIGHING_ROOM: [_weighing_room],
    Topic.BLANKS: [_blanks],
    Topic.CALIBRATIONS: [_equipment_calibrations, _balance_calibrations],
    Topic.CUSTODY: [_custody],
    Topic.SAMPLING_DATES: [lambda r: r.each_run("a date", dates.sampled_on)],
    Topic.RECEIPT_DATES: [_receipt_dates],
    Topic.ANALYSIS_DATES: [_analysis_dates],
    Topic.OUTSIDE_RESULTS: [_outside_results],
}
