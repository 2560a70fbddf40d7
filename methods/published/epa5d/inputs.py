from collections.abc import Iterator
from typing import Annotated, ClassVar

from methods.equations.expression import Reading, count
from methods.framework.declaration import Summary, WorkedRun
from methods.framework.variants import offered
from methods.published.epa5.inputs import BLANK, FILTER, RINSE, FixedFilterOptions
from methods.quantities import kinds
from methods.schema.errors import Problem
from methods.schema.inputs import Choice, Group, Measure, Text, When
from methods.schema.roles import Role, whole_catch
from methods.schema.section import ABSENT, EMPTY_GROUP, Section, declared
from methods.schema.testfile import Plan, TestFile
from methods.shared.train.inputs import Point, temperature
from methods.shared.train.run import TrainRun

_HEATED_FILTER = When("train", "epa-5", None)


def _at_vanes(label: str, symbol: str, help: str) -> Measure:
    return Measure(label, symbol, kinds.DUCT, ("1 mm", "100 m"), help=help)


def _flow(label: str, symbol: str, lowest: str, help: str) -> Measure:
    return Measure(label, symbol, kinds.ACTUAL_FLOW, (lowest, "100000000 m3/h"), help=help)


class Options(FixedFilterOptions):
    train: Annotated[
        str | None,
        Choice(
            "Sampling train",
            {"epa-5": "Method 5, heated filter", "epa-17": "Method 17, in-stack filter"},
            help="Method 5 if left empty.",
        ),
    ] = ABSENT
    site_type: Annotated[
        str | None,
        Choice(
            "Type of site",
            {
                "stack": "Stack that meets Method 1",
                "vanes": "Short stack with straightening vanes",
                "monovent": "Roof monitor or monovent",
                "compartment": "Compartment housing",
            },
            help="A stack that meets Method 1 if left empty.",
        ),
    ] = ABSENT
    site_count: Annotated[
        Reading,
        Measure(
            "Number of sites",
            "N",
            kinds.COUNT,
            ("1", "1000"),
            help="All that the fabric filter has, sampled or not. The stack's size is that of one.",
        ),
    ] = ABSENT
    vane_opening: Annotated[
        Reading, _at_vanes("Vane opening", "Dv", "With vanes: their mean equivalent diameter.")
    ] = ABSENT
    vane_distance: Annotated[
        Reading, _at_vanes("Distance from the vanes", "Lv", "With vanes: from them to the ports.")
    ] = ABSENT
    probe_area: Annotated[
        Reading,
        Measure(
            "Area blocked by the probe",
            "Ab",
            kinds.AREA,
            ("1 cm2", "10 m2"),
            help="With an in-stack filter: the assembly's projected area.",
        ),
    ] = ABSENT

    @property
    def several_sites(self) -> bool:
        return self.site_count.exceeds(1)

    @property
    def meets_method_1(self) -> bool:
        return self.site_type in ("stack", None)

    @property
    def in_stack_filter(self) -> bool:
        return self.train == "epa-17"

    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        if self.site_count.value is not None and self.site_count.value % 1:
            yield Problem(("site_count",), "The number of sites is a whole number.")


class Method5DPoint(Point):
    filter_temperature: Annotated[Reading, offered(Point, "filter_temperature", _HEATED_FILTER)] = (
        ABSENT
    )
    probe_temperature: Annotated[Reading, offered(Point, "probe_temperature", _HEATED_FILTER)] = (
        ABSENT
    )
    site: Annotated[
        str, Text("Site", longest=20, carried=True, help="Where there is more than one.")
    ] = ABSENT


class BaghouseInlet(Section):
    flow: Annotated[
        Reading, _flow("Inlet flow", "Qi", "1 m3/h", "Actual flow, by Method 2, for all sites.")
    ] = ABSENT
    gas_temperature: Annotated[
        Reading, temperature("Inlet temperature", "Ti", ("-10 degC", "300 degC"), "2000 degC")
    ] = ABSENT
    ambient_temperature: Annotated[
        Reading, temperature("Ambient temperature", "Tamb", ("-35 degC", "50 degC"))
    ] = ABSENT
    dilution_flow: Annotated[
        Reading,
        _flow("Dilution air flow", "Qd", "0 m3/h", "Only if known; it replaces Eq. 5D-3."),
    ] = ABSENT

    @property
    def used(self) -> bool:
        return any(reading.known for _, reading in self.readings())


class Method5DPlan(Plan):
    options: Annotated[Options, Group("The sites, and what the permit requires")] = EMPTY_GROUP


class Method5DRun(TrainRun):
    roles: ClassVar[tuple[Role, ...]] = (FILTER, RINSE, BLANK)
    wholes: ClassVar[tuple[Role, ...]] = whole_catch(*roles)

    points: Annotated[list[Method5DPoint], declared(TrainRun)["points"]] = []  # type: ignore[assignment]
    baghouse_inlet: Annotated[
        BaghouseInlet,
        Group("Fabric filter inlet", help="Only when the exhaust is too slow for a pitot tube."),
    ] = EMPTY_GROUP

    @property
    def points_by_site(self) -> dict[str, list[Method5DPoint]]:
        grouped: dict[str, list[Method5DPoint]] = {}
        for point in self.points:
            grouped.setdefault(point.site, []).append(point)
        return grouped

    @property
    def sites_named(self) -> bool:
        return bool(self.points) and all(point.site for point in self.points)

    def contradictions(self) -> Iterator[Problem]:
        for problem in super().contradictions():
            # A gauge that reads zero everywhere is the very reason to measure at the inlet.
            if not (self.baghouse_inlet.used and problem.path == ("points", 0, "dp")):
                yield problem
        site_of: dict[str, str] = {}
        for index, point in enumerate(self.points):
            if point.site and site_of.setdefault(point.id, point.site) != point.site:
                yield Problem(
                    ("points", index, "id"),
                    f"Site {site_of[point.id]} also has a point “{point.id}”. Give each site's "
                    f"points their own names, such as “{point.site}-{point.id}”.",
                )


class Method5DFile(TestFile[Method5DRun], Method5DPlan):
    def contradictions(self) -> Iterator[Problem]:
        yield from super().contradictions()
        named = {point.site for run in self.runs for point in run.points if point.site}
        if count(len(named)).exceeds(self.options.site_count.otherwise(count(1))):
            yield Problem(
                ("options", "site_count"),
                f"The points name {len(named)} sites, so the number of sites is at least that.",
            )


Method5DWork = WorkedRun[Method5DFile, Method5DRun]
Method5DSummary = Summary[Method5DFile, Method5DRun]
