"""What the back half adds to a method's options, field sheet and containers."""

from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import create_model

from methods.equations.expression import Reading
from methods.framework.declaration import Method
from methods.quantities import kinds
from methods.schema.inputs import Choice, Group, Measure, When
from methods.schema.roles import Role
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared, nested
from methods.schema.testfile import Plan, Run, TestFile

SectionT = TypeVar("SectionT", bound=Section)

CHOSEN = When("back_half", "epa-202")

_LIQUID = ("transport",)
_TITRATED = ("titrant_volume", "titrant_normality")

INORGANIC = Role(
    "cpm_inorganic", "Inorganic CPM", "mi", "beaker", when=CHOSEN, lab_inputs=_LIQUID + _TITRATED
)
ORGANIC = Role("cpm_organic", "Organic CPM", "mo", "beaker", when=CHOSEN, lab_inputs=_LIQUID)
INORGANIC_BLANK = Role(
    "train_blank_inorganic",
    "Inorganic train blank",
    "mib",
    "beaker",
    blank=True,
    when=CHOSEN,
    lab_inputs=_TITRATED,
)
ORGANIC_BLANK = Role(
    "train_blank_organic", "Organic train blank", "mob", "beaker", blank=True, when=CHOSEN
)


class BackHalfOptions(Section):
    back_half: Annotated[
        str | None,
        Choice("Back half", {"epa-202": "EPA Method 202"}, help="Adds condensable and total PM."),
    ] = ABSENT
    ammonium_factor: Annotated[
        Reading,
        Measure(
            "Ammonium correction factor",
            "Ka",
            kinds.NUMBER,
            ("0", "100"),
            help="For a titrated Method 202 residue, in mg per milliequivalent. 17.03 if empty.",
            when=CHOSEN,
        ),
    ] = ABSENT


class BackHalfPoint(Section):
    cpm_filter_temperature: Annotated[
        Reading,
        Measure("CPM filter", "Tcpm", kinds.TEMPERATURE, ("-70 degC", "500 degC"), when=CHOSEN),
    ] = ABSENT


class Purge(Section):
    flow: Annotated[
        Reading, Measure("Purge flow", "Qp", kinds.LEAK_RATE, ("0 L/min", "1 m3/min"))
    ] = ABSENT
    duration: Annotated[Reading, Measure("Purge time", "θp", kinds.TIME, ("0 min", "100 h"))] = (
        ABSENT
    )
    condensate: Annotated[
        str | None,
        Choice(
            "Water ahead of the CPM filter",
            {"some": "Some was caught", "none": "None was caught"},
            help="With none, no purge is needed.",
        ),
    ] = ABSENT


class BackHalfRun(Run):
    roles: ClassVar[tuple[Role, ...]] = (INORGANIC, ORGANIC, INORGANIC_BLANK, ORGANIC_BLANK)

    purge: Annotated[Purge, Group("Nitrogen purge", when=CHOSEN)] = EMPTY_GROUP


def sections_with_back_half(method: Method) -> tuple[type[TestFile[Any]], type[Plan], type[Run]]:
    """Subclasses of a method's file, plan and run."""
    options = _extended(nested(method.plan, "options"), BackHalfOptions)
    point = _extended(nested(method.run, "points"), BackHalfPoint)
    run = _retyped(_extended(method.run, BackHalfRun), points=_list_of(point))
    run.roles = (*method.roles, *BackHalfRun.roles)
    file = _retyped(method.file, options=options, runs=_list_of(run))
    return file, _retyped(method.plan, options=options), run


def _list_of(section: Any) -> Any:
    return list[section]


def _extended(section: type[SectionT], addition: type[Section]) -> type[SectionT]:
    """The added inputs follow the section's own, and never replace one."""
    added: dict[str, Any] = {
        name: (Annotated[info.annotation, declared(addition)[name]], info.default)
        for name, info in addition.model_fields.items()
        if name not in section.model_fields
    }
    return create_model(section.__name__, __base__=section, **added)


def _retyped(section: type[SectionT], **types: Any) -> type[SectionT]:
    retyped: dict[str, Any] = {
        name: (Annotated[new, declared(section)[name]], section.model_fields[name].default)
        for name, new in types.items()
    }
    return create_model(section.__name__, __base__=section, **retyped)
