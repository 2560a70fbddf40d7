"""Whether a programme's records hold what a list of contents asks for, and where it is entered."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any, assert_never

from django.urls import reverse

from labweights.controls import calibration_fault
from labweights.models import Container, HandOver
from labweights.records import container_document
from methods.framework.reporting import Checked, Need, Recorded, Topic, Worked, Written
from methods.output.document import Json
from methods.schema.containers import STAGES
from reports.writeups import dates
from reports.writeups.calibrations import Used, equipment_used
from reports.writeups.dossier import Chapter, Dossier, weighings_of
from reports.writeups.facts import fuel_of, weighed_elsewhere
from reports.writeups.lab_records import gain_in
from reports.writeups.models import Appendix
from reports.writeups.tables import joined, runs_named
from runs.models import Run

Subject = Appendix.Subject
_MOST_NAMED = 4


@dataclass(frozen=True)
class Evidence:
    """`lacking` is empty if the need is met."""

    lacking: str
    url: str


def _given(value: object, name: str, url: str) -> Evidence:
    return Evidence("" if value else f"Enter {name}.", url)


def _some(names: Iterable[str]) -> str:
    listed = list(dict.fromkeys(names))
    more = len(listed) - _MOST_NAMED
    return joined([*listed[:_MOST_NAMED], f"{more} more"] if more > 1 else listed)


def _holds(value: Any, path: list[str]) -> bool:
    if isinstance(value, list):
        return bool(value) and all(_holds(row, path) for row in value)
    return value not in (None, "") and (not path or _holds(value.get(path[0]), path[1:]))


class ProgrammeEvidence:
    """`unexplained` holds the tests that have a failed or missing check with no reason."""

    def __init__(self, dossier: Dossier, unexplained: Collection[int]) -> None:
        self.dossier, self.unexplained = dossier, unexplained
        programme, writeup = dossier.programme, dossier.writeup
        facility, firm = programme.facility, programme.firm
        client, at_writeup = facility.client, writeup.get_absolute_url()
        at_facility = reverse("facility-edit", args=[facility.pk])
        self.general = {
            Topic.FACILITY_ADDRESS: _given(facility.address, "the facility's address", at_facility),
            Topic.MAILING_ADDRESS: _given(
                facility.mailing_address, "the facility's mailing address", at_facility
            ),
            Topic.OFFICIAL: _given(
                facility.official and facility.official_email,
                "the official's name and e-mail address",
                at_facility,
            ),
            Topic.FRS_NUMBER: _given(facility.frs_number, "the FRS number", at_facility),
            Topic.CLIENT_CONTACT: _given(
                client.address or client.contact,
                "the client's address or telephone",
                reverse("organisation-edit", args=[client.pk]),
            ),
            Topic.FIRM_ADDRESS: _given(
                firm.address, "the firm's address", reverse("organisation-edit", args=[firm.pk])
            ),
            Topic.FIRM_CONTACT: _given(
                writeup.contact and writeup.contact_telephone and writeup.contact_email,
                "the name, telephone and e-mail address of the firm's contact",
                at_writeup,
            ),
            Topic.PURPOSE: _given(
                programme.purpose, "the purpose", reverse("programme-edit", args=[programme.pk])
            ),
            Topic.REGULATION: _given(writeup.regulation, "the regulation", at_writeup),
            Topic.CREW: _given(writeup.crew, "the test crew", at_writeup),
        }
        self._tests = {each.test.pk: _TestEvidence(self, each) for each in dossier.chapters}

    @cached_property
    def equipment(self) -> list[Used]:
        return equipment_used(self.dossier)

    def of(self, need: Need, chapters: Collection[Chapter]) -> list[Evidence]:
        if isinstance(need, Topic) and need in self.general:
            return [self.general[need]]
        if not chapters:
            return [Evidence("Add a test.", self.dossier.programme.get_absolute_url())]
        found = []
        for chapter in chapters:
            prefix = f"{chapter.test}: " if len(self._tests) > 1 else ""
            found += [
                Evidence(each.lacking and prefix + each.lacking, each.url)
                for each in self._tests[chapter.test.pk].of(need)
            ]
        return found


class _TestEvidence:
    def __init__(self, programme: ProgrammeEvidence, chapter: Chapter) -> None:
        self._programme, self._dossier, self._chapter = programme, programme.dossier, chapter
        self._test, self._samples = chapter.test, dates.samples_among(chapter.containers)
        self._at_test = self._test.get_absolute_url()
        self._at_writeup = chapter.writeup.get_absolute_url()
        self._at_samples = reverse("samples", args=[self._test.programme_id])
        self._known: dict[Need, list[Evidence]] = {}

    def of(self, need: Need) -> list[Evidence]:
        if need not in self._known:
            self._known[need] = list(self._examine(need))
        return self._known[need]

    def _examine(self, need: Need) -> Iterator[Evidence]:
        match need:
            case Topic():
                yield from self._topic(need)
            case Written():
                written = self._chapter.writeup.details.get(need.key)
                yield _given(written, f"“{need.label}”", self._at_writeup)
            case Recorded():
                yield self._each_run(need.label, lambda run: _holds(run.sheet, need.key.split(".")))
            case Worked():
                yield self._each_outcome(
                    f"a result for {need.label}",
                    lambda run: any(fnmatchcase(name, need.name) for name in run["results"]),
                )
            case Checked():
                yield self._each_outcome(
                    need.label,
                    lambda run: any(
                        each["id"] == need.check and each["status"] != "missing"
                        for each in run["checks"]
                    ),
                )
            case _:
                assert_never(need)

    def _topic(self, topic: Topic) -> Iterator[Evidence]:
        test, writeup, at_writeup = self._test, self._chapter.writeup, self._at_writeup
        source = test.source_as_run
        # What the source has since come to differ in is entered on the test's own copy.
        follows = (source.site, source.particulars) == (test.source.site, test.source.particulars)
        at_source = source.edit_url if follows else reverse("test-site", args=[test.pk])
        stack, general = source.site.get("stack", {}), self._dossier.writeup
        sized = stack.keys() & {"diameter", "width", "area"}
        match topic:
            case Topic.LIMITS:
                stated = test.plan.get("limits") or not test.method.limitable or self._is_inlet()
                yield _given(stated, "the emission limit", test.edit_url)
            case Topic.PROCESS:
                described = source.description or "process" in writeup.wording
                yield _given(described, "a description of the process", at_source)
            case Topic.FUEL:
                yield _given(fuel_of(source), "the fuel", at_source)
            case Topic.CONTROLS:
                yield _given(source.controls, "the control devices", at_source)
            case Topic.SCC:
                yield _given(source.scc, "the SCC", at_source)
            case Topic.PERMITTED_RATE:
                yield _given(source.permitted_rate, "the permitted rate", at_source)
            case Topic.OPERATION:
                yield _given(writeup.operating_rate, "the operating rate", at_writeup)
                yield _given(writeup.operation, "the operating conditions", at_writeup)
            case Topic.PROCESS_DATA:
                logged = self._dossier.runs_with_process_data
                found = self._each_run(
                    "process data marked for the report",
                    lambda run: run.pk in logged,
                    "attachments",
                )
                yield self._or_appended(Subject.PROCESS_DATA, found)
            case Topic.FLOWCHART:
                url = reverse("appendix-new", args=[test.programme_id])
                appended = self._dossier.has_appendix(Subject.FLOWCHART, test)
                yield Evidence("" if appended else "Append a flowchart.", url)
            case Topic.DUCT:
                yield _given(sized, "the duct's size", at_source)
            case Topic.PORTS:
                placed = {"diameters_after_disturbance", "diameters_before_disturbance"} <= set(
                    stack
                )
                found = _given(placed, "the ports' distances from disturbances", at_source)
                yield self._or_appended(Subject.SKETCH, found)
            case Topic.SKETCH:
                found = _given(sized - {"area"}, "the duct's diameter or sides", at_source)
                yield self._or_appended(Subject.SKETCH, found)
            case Topic.PRELIMINARY_TRAVERSE:
                plan, url = self._chapter.plan, reverse("plan-edit", args=[test.pk])
                made = all(_holds(plan, ["traverse", key]) for key in ("dp", "null_angle"))
                found = _given(made, "Δp and the null angle at each point of the traverse", url)
                yield self._or_appended(Subject.TRAVERSE, found)
            case Topic.MODIFICATIONS:
                yield _given(writeup.modifications, "any modifications, or “None”", at_writeup)
                yield _given(
                    test.pk not in self._programme.unexplained,
                    "a decision or a reason for each unmet check",
                    f"{self._at_test}#decisions",
                )
            case Topic.INCIDENTS:
                yield _given(writeup.incidents, "any incidents, or “None”", at_writeup)
            case Topic.RESULTS:
                yield self._results()
            case Topic.QUALITY_CHECKS:
                yield self._checks()
            case Topic.FIELD_SHEETS:
                yield self._each_outcome("some field readings", _has_field_data)
            case Topic.LAB_SHEETS:
                found = self._each_sample("Weighings are", _has_weighings)
                yield self._or_appended(Subject.LAB_SHEETS, found)
            case Topic.WEIGHING_ROOM:
                found = self._each_sample("The room's temperature and humidity are", _has_room)
                yield self._or_appended(Subject.LAB_SHEETS, found)
            case Topic.BLANKS:
                weighed = {c.pk for c in self._chapter.containers if c.role.blank and gain_in(c)}
                yield self._each_run(
                    "a weighed blank",
                    lambda run: any(use.container_id in weighed for use in run.uses.all()),
                    "run",
                )
            case Topic.CALIBRATIONS:
                yield from (self._or_appended(Subject.CALIBRATIONS, e) for e in self._calibrated())
            case Topic.CUSTODY:
                found = self._each_sample("A record of receipt is", _was_received)
                yield self._or_appended(Subject.CUSTODY, found)
            case Topic.SAMPLING_DATES:
                yield self._each_run("a date", dates.sampled_on)
            case Topic.RECEIPT_DATES:
                yield self._dated("A date of receipt is", lambda c: dates.received_on(c, general))
            case Topic.ANALYSIS_DATES:
                yield self._dated("A date of analysis is", lambda c: dates.analysed_on(c, general))
            case Topic.OUTSIDE_RESULTS:
                outside = weighed_elsewhere(self._chapter.containers)
                name = f"the outside laboratory that weighed {_some(outside)}"
                yield _given(general.outside_lab or not outside, name, general.get_absolute_url())
            case _:
                raise LookupError(f"Nothing judges {topic}.")

    def _is_inlet(self) -> bool:
        return any(each.test.inlet_id == self._test.pk for each in self._dossier.chapters)

    def _or_appended(self, subject: Subject, found: Evidence) -> Evidence:
        if not found.lacking:
            return found
        if self._dossier.has_appendix(subject, self._test):
            return Evidence("", f"{self._dossier.writeup.get_absolute_url()}#appendices")
        return Evidence(f"{found.lacking} An appendix can stand in.", found.url)

    def _each_run(
        self, what: str, has: Callable[[Run], object], route: str = "run-edit"
    ) -> Evidence:
        runs = self._chapter.runs
        if not runs:
            return Evidence("Add a run.", self._at_test)
        short = [run for run in runs if not has(run)]
        names = runs_named([run.label for run in short]).removeprefix("r")
        lacking = f"R{names} {'lack' if short[1:] else 'lacks'} {what}." if short else ""
        return Evidence(lacking, reverse(route, args=[(short or runs)[0].pk]))

    def _each_outcome(self, what: str, has: Callable[[Json], object]) -> Evidence:
        if self._chapter.result is None:
            return self._results()
        outcomes = {run["id"]: run for run in self._chapter.result["runs"]}
        return self._each_run(what, lambda run: has(outcomes[run.label]), "run")

    def _each_sample(self, what: str, has: Callable[[Container], object]) -> Evidence:
        if not self._samples and self._test.method.roles_for(self._test.choices):
            return Evidence("Add the runs' containers.", self._at_test)
        short = _some(each.label for each in self._samples if not has(each))
        return Evidence(short and f"{what} lacking for {short}.", self._at_samples)

    def _dated(self, what: str, days: Callable[[Container], object]) -> Evidence:
        found = self._each_sample(what, days)
        if any(each.weighed_elsewhere and not days(each) for each in self._samples):
            return Evidence(found.lacking, self._dossier.writeup.get_absolute_url())
        return found

    def _results(self) -> Evidence:
        result = self._chapter.result
        if result is None:
            return Evidence("There are no current results.", self._at_test)
        averaged = any(
            name in result["average"]
            for each in result["average_runs"]
            for name in (each, f"{each}_concentration", f"{each}_concentration_wet")
        )
        return Evidence("" if averaged else "The runs give no average yet.", self._at_test)

    def _checks(self) -> Evidence:
        result = self._chapter.result
        if result is None:
            return self._results()
        checks = (each for scope in (result, *result["runs"]) for each in scope["checks"])
        missing = _some(f"“{each['title']}”" for each in checks if each["status"] == "missing")
        return Evidence(missing and f"Readings are lacking for {missing}.", self._at_test)

    def _calibrated(self) -> Iterator[Evidence]:
        def on_record(run: Run) -> bool:
            used = [each for each in self._programme.equipment if each.run == run]
            return bool(used) and all(
                each.worksheets and not each.worksheets[0].void_reason for each in used
            )

        yield self._each_run("calibrated equipment from the register", on_record, "run-equipment")
        sessions = (w.session for each in self._chapter.containers for w in weighings_of(each))
        yield Evidence(next(filter(None, map(calibration_fault, sessions)), ""), self._at_samples)


def _has_field_data(run: Json) -> bool:
    gaps = (each for each in run["checks"] if each["id"] == "field_data")
    return bool(run["results"]) and all(each["status"] == "pass" for each in gaps)


def _has_weighings(container: Container) -> bool:
    document = container_document(container)
    return all(document.get(stage) for stage in container.role.stages)


def _has_room(container: Container) -> bool:
    document = container_document(container)
    weighings = [each for stage in STAGES for each in document.get(stage, [])]
    return all(_holds(weighings, [key]) for key in ("room_temperature", "humidity"))


def _was_received(container: Container) -> bool:
    return any(each.step == HandOver.Step.RECEIVED for each in container.hand_overs.all())
