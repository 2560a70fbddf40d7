"""What each method and calibration worksheet asks for, so that a program need not know any."""

from collections.abc import Collection

from django.http import Http404
from rest_framework.request import Request

from api.operations import Routes, operation
from api.shapes import Json, document, fill, flag, many, one_of, shape, text, whole
from methods.calibration.catalogue import PROCEDURES
from methods.calibration.procedure import Procedure
from methods.framework.declaration import Method
from methods.published.registry import METHODS
from methods.schema.containers import BenchConditions, Sample
from methods.schema.equipment import Day
from methods.schema.inputs import Choice, Group, Input, Measure, Moment, Table, Text, When
from methods.schema.roles import Role
from methods.schema.section import Section, declared, nested
from methods.schema.testfile import Site

_TYPES = {
    Measure: "quantity",
    Text: "text",
    Choice: "choice",
    Moment: "time",
    Day: "date",
    Group: "group",
    Table: "table",
}

_CONDITION = shape("Condition", option=text(), values=many(text(allow_null=True)))
_WHEN = "It applies only while the test's `plan.options` has one of these values."
_BOUNDS = shape("Bounds", low=text(allow_null=True), high=text(allow_null=True))
INPUT = shape(
    "Input",
    key=text(),
    type=one_of(_TYPES.values(), help_text="A group is an object, and a table a list of them."),
    label=text(),
    help=text(allow_blank=True),
    required=flag("Most are not: what depends on an absent one is `missing`."),
    when=_CONDITION(allow_null=True, help_text=_WHEN),
    units=many(text(allow_blank=True), help_text="The usual ones. Any of their dimension will do."),
    possible=_BOUNDS(allow_null=True, help_text="Beyond these a quantity is refused."),
    likely=_BOUNDS(allow_null=True, help_text="Beyond these a quantity is doubted."),
    options=many(shape("Option", value=text(), label=text())()),
    inputs=many(document("An Input."), help_text="Of a group, or of each row of a table."),
)
_ROLE = shape(
    "ContainerRole",
    key=text(),
    label=text(),
    medium=text("What it is weighed in or on."),
    repeatable=flag(),
    shared=flag("One container can serve several runs."),
    optional=flag(),
    when=_CONDITION(allow_null=True, help_text=_WHEN),
    stages=many(text()),
    field_inputs=many(text(), help_text="The keys of `sample` that the firm sets."),
    lab_inputs=many(text(), help_text="The keys of `sample` that the lab can set."),
)
_ABOUT = {"id": text(), "title": text(), "family": text(), "citation": text(), "summary": text()}
METHOD_LIST = shape("MethodList", results=many(shape("MethodSummary", **_ABOUT)()))
METHOD = shape(
    "Method",
    **_ABOUT,
    site=many(INPUT(), help_text="A source's `site`."),
    plan=many(INPUT(), help_text="A test's `plan`."),
    sheet=many(INPUT(), help_text="A run's `sheet`."),
    sample=many(INPUT(), help_text="A container's `sample`."),
    conditions=many(INPUT(), help_text="A weighing session's `conditions`."),
    containers=many(_ROLE()),
    limitable=many(text(), help_text="The results that a limit can apply to."),
)
PROCEDURE = shape(
    "CalibrationProcedure",
    id=text(),
    title=text(),
    clause=text(allow_blank=True),
    type=text("Of the equipment."),
    stage=one_of(("calibration", "field", "post")),
    months=whole(allow_null=True, help_text="The longest that it can stand."),
    readings=many(INPUT()),
)
PROCEDURE_LIST = shape("CalibrationProcedureList", results=many(PROCEDURE()))


def _condition(when: When | None) -> Json | None:
    return {"option": when.option, "values": list(when.values)} if when else None


def _inputs(section: type[Section], without: Collection[str] = ()) -> list[Json]:
    offered = ((key, spec) for key, spec in declared(section).items() if not spec.managed)
    return [_input(section, key, spec) for key, spec in offered if key not in without]


def _input(section: type[Section], key: str, spec: Input) -> Json:
    described: Json = {
        "key": key,
        "type": next(name for sort, name in _TYPES.items() if isinstance(spec, sort)),
        "when": _condition(spec.when),
        "units": [],
        "possible": None,
        "likely": None,
        "options": [],
        "inputs": _inputs(nested(section, key)) if isinstance(spec, Group | Table) else [],
    }
    if isinstance(spec, Measure):
        described["units"] = spec.unit_choices("metric")
        for name, (low, high) in (("possible", spec.possible), ("likely", spec.likely)):
            described[name] = {"low": low, "high": high}
    if isinstance(spec, Choice):
        described["options"] = [{"value": v, "label": label} for v, label in spec.options.items()]
    return fill(INPUT, spec, **described)


def _role(role: Role) -> Json:
    return fill(_ROLE, role, when=_condition(role.when), lab_inputs=role.inputs)


def _method(method: Method) -> Json:
    return fill(
        METHOD,
        method,
        site=_inputs(Site),
        plan=_inputs(method.plan),
        sheet=_inputs(method.run, without=("id",)),
        sample=_inputs(Sample),
        conditions=_inputs(BenchConditions),
        containers=[_role(each) for each in method.roles],
    )


def _procedure(procedure: Procedure) -> Json:
    readings = _inputs(procedure.readings, without=procedure.inherited)
    return fill(PROCEDURE, procedure, type=procedure.sort, readings=readings)


class Methods(Routes):
    tag = "Methods"
    lookup_value_regex = "[a-z0-9_-]+"

    @operation("List the methods", gives=METHOD_LIST)
    def list(self, request: Request) -> Json:
        return fill(METHOD_LIST, results=METHODS.values())

    @operation("Read a method's inputs and containers", gives=METHOD)
    def retrieve(self, request: Request, pk: str) -> Json:
        if pk not in METHODS:
            raise Http404
        return _method(METHODS[pk])


class Procedures(Routes):
    tag = "Equipment"

    @operation("List the calibration worksheets, with their inputs", gives=PROCEDURE_LIST)
    def list(self, request: Request) -> Json:
        return {"results": [_procedure(each) for each in PROCEDURES.values()]}
