"""A plan as plain data for its pages: facts, tables, checks and the working behind a number."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from methods.equations.expression import Step, Term
from methods.equations.working import operand_text, print_step, terms_in
from methods.framework import criteria
from methods.framework.checks import apply, listed
from methods.framework.display import figure, quantities, sentence, with_unit
from methods.planning import layout
from methods.planning.checks import RULES
from methods.planning.cyclones import SWINGS, swing_place
from methods.planning.lookup import lookup_places
from methods.planning.nozzles import size_of
from methods.planning.worked_plan import Nozzle, Place, WorkedPlan
from methods.quantities import kinds
from methods.quantities.kinds import System

Json = dict[str, Any]
Row = Mapping[str, Term | str | None]

_FACTS = {
    "site": "stack_diameter stack_area diameters_after diameters_before points clearance",
    "gas": "velocity stack_temperature stack_pressure actual_flow dry_flow null_angle moisture "
    "o2 co2 co h2 ch4 n2 dry_molar_mass wet_molar_mass",
    "train": "ideal_nozzle k_factor flow dh isokinetic d50_pm10 d50_pm25 zone_low zone_high "
    "cyclone_temperature cyclone_flow viscosity reynolds blockage train_dp",
    "dilution": "ratio factor sample_flow air_flow diluted_flow bypass_flow mixed_temperature "
    "mixed_humidity cooled_humidity residence_time detection_limit detection_limit_wet",
    "time": "time volume catch dry_rate time_asked time_for_volume time_for_catch "
    "time_for_detection time_for_points",
}
_CUTS = {"d50_pm10": "PM10 cut", "d50_pm25": "PM2.5 cut"}
_MOST_RANKED = 6


def _columns(place: Place, headings: Mapping[str, str]) -> Row:
    return {heading: place[name] for name, heading in headings.items() if name in place}


def _named(nozzle: Nozzle) -> str:
    return f"{size_of(nozzle)} ({nozzle.name})" if nozzle.name else size_of(nozzle)


def _marks(plan: WorkedPlan) -> Iterator[Row]:
    headings = {"share": "Way across", "depth": "From the wall", "mark": "Probe mark"}
    for position in range(plan.layout.points_each if plan.layout else 0):
        place = layout.depth_place(plan, position)
        moved = place["depth"].value != place["centroid"].value
        label = f"{position + 1}, moved from the wall" if moved else str(position + 1)
        yield {"Point": label, **_columns(place, headings)}


def _ports(plan: WorkedPlan) -> Iterator[Row]:
    for port in range(plan.layout.ports if plan.layout and plan.stack.rectangular else 0):
        yield {
            "Port": chr(ord("A") + port),
            "From the side": layout.port_place(plan, port)["offset"],
        }


def _traverse(plan: WorkedPlan) -> Iterator[Row]:
    for point in plan.point_ids if "velocity" in plan.worksheet else ():
        row = plan.rows[point]
        yield {
            "Point": point,
            "Δp": row.dp,
            "Temperature": row.stack_temperature,
            "Null angle": row.null_angle,
            "Velocity": plan.at(point)["velocity"],
        }


def _ranking(plan: WorkedPlan) -> Iterator[Row]:
    headings = {"dp_min": "Lowest Δp", "dp_max": "Highest Δp", "isokinetic": "Isokinetic"}
    headings |= {"dry_rate": "Dry rate", "dh": "ΔH", "k_factor": "K factor"}
    fitted = {stop.nozzle for stop in plan.stops}
    for rank, each in enumerate(plan.candidates):
        if rank < _MOST_RANKED or each.nozzle in fitted:
            outside = f"{len(each.outside)} of {len(plan.stops)}" if plan.scheme.sized else None
            yield {
                "Nozzle": _named(each.nozzle),
                **_columns(each.place, headings),
                "Points outside": outside,
                "In this plan": "used" if each.nozzle in fitted else "",
            }


def _schedule(plan: WorkedPlan) -> Iterator[Row]:
    headings = {"time": "Time", "train_dp": "Δp expected", "dh": "ΔH", "flow": "Actual flow"}
    headings |= {"isokinetic": "Isokinetic", **_CUTS, "ideal_nozzle": "Ideal nozzle"}
    for stop in plan.stops:
        place = plan.at(stop.point)
        yield {"Point": stop.point, "Nozzle": _named(stop.nozzle), **_columns(place, headings)}


def _swings(plan: WorkedPlan) -> Iterator[Row]:
    headings = {"temperature": "Temperature", "flow": "Flow", "dh": "ΔH to set", **_CUTS}
    headings["unchanged.dh"] = "ΔH at an unchanged flow"
    for name, words in SWINGS.items():
        if "dh" in (place := swing_place(plan, name)):
            yield {"Gas in the cyclones": words, **_columns(place, headings)}


def _lookup(plan: WorkedPlan) -> Iterator[Row]:
    for place in lookup_places(plan):
        yield _columns(place, {"dp": "Δp on the train", "dh": "ΔH", "time": "Time at the point"})


_TABLES = {
    "marks": _marks,
    "ports": _ports,
    "traverse": _traverse,
    "ranking": _ranking,
    "schedule": _schedule,
    "swings": _swings,
    "lookup": _lookup,
}


@dataclass(frozen=True)
class Describer:
    worked: WorkedPlan
    system: System

    def plan(self) -> Json:
        plan = self.worked
        return {
            "obstacle": plan.obstacle,
            "nozzles": [*dict.fromkeys(_named(stop.nozzle) for stop in plan.stops)],
            "usual_nozzles": plan.uses_usual_nozzles and bool(plan.candidates),
            "readings_each": plan.readings_each,
            "dwell_varies": plan.scheme.dwell != "equal",
            "most_points_assumed": layout.assumes_the_worst(plan),
            "reference": self._reference(),
            "facts": {part: self._facts(names.split()) for part, names in _FACTS.items()},
            "tables": {name: self._table([*rows(plan)]) for name, rows in _TABLES.items()},
            "checks": self._checks(),
        }

    def working(self, name: str) -> Json | None:
        if (step := self.worked.worksheet.steps.get(name)) is None:
            return None
        entry = self._term(step) | {"clause": step.clause, "needs": listed(step.needs)}
        if step.known:
            line = print_step(step, self.system)
            entry |= {"formula": line.formula, "substituted": line.substituted}
            entry["terms"] = [self._term(term) for term in terms_in(step.definition)]
        return entry

    def _term(self, term: Term) -> Json:
        return {
            "name": _name_of(term),
            "label": ", ".join(filter(None, (term.label, getattr(term, "place", "")))),
            "symbol": term.symbol,
            "figure": operand_text(term, self.system) if term.known else "",
            "unit": term.kind.in_equations.label(self.system),
        }

    def _reference(self) -> str:
        parts = (self.worked.reference.temperature, self.worked.reference.pressure)
        return " and ".join(
            with_unit(each, self.system) for each in parts if isinstance(each, Term)
        )

    def _cell(self, content: Term | str | None) -> Json:
        if not isinstance(content, Term):
            return {"text": content or ""}
        limits: Sequence[Term] = ()
        if content.key.endswith(tuple(_CUTS)):
            limits = criteria.CUT_RANGES[content.key.rpartition("_")[2]]
        elif content.key.endswith("isokinetic") and content.kind is kinds.PERCENT:
            limits = (*self.worked.scheme.point_band, *self.worked.scheme.run_band)
        return {
            "name": _name_of(content),
            "figure": figure(content, self.system, limits),
            "needs": listed(content.needs),
        }

    def _facts(self, names: Sequence[str]) -> list[Json]:
        steps = [self.worked[name] for name in names if name in self.worked.worksheet]
        return [
            {"label": step.label, "unit": step.kind.label(self.system), **self._cell(step)}
            for step in steps
        ]

    def _table(self, rows: Sequence[Row]) -> Json | None:
        if not rows:
            return None
        first = {heading: each for heading, each in rows[0].items() if each is not None}
        return {
            "columns": [
                {
                    "label": heading,
                    "unit": each.kind.label(self.system) if isinstance(each, Term) else "",
                }
                for heading, each in first.items()
            ],
            "rows": [[self._cell(row.get(heading)) for heading in first] for row in rows],
        }

    def _checks(self) -> list[Json]:
        return [
            {
                "id": check.rule.id,
                "status": check.status,
                "title": check.rule.title,
                "clause": check.rule.clause,
                "requirement": check.rule.requirement,
                "required": check.rule.required,
                "observed": sentence(
                    check.finding.observed, self.system, quantities(check.finding.limit)
                ),
                "limit": sentence(check.finding.limit, self.system),
                "detail": check.finding.detail,
            }
            for check in apply(RULES, self.worked)
        ]


def _name_of(term: Term) -> str:
    return term.key.removeprefix("plan.steps.") if isinstance(term, Step) else ""
