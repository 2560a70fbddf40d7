"""The start of a new run. Every way of adding a run on a page comes through here.

What the crew changed in the run before stands, unless the plan was changed after that run began.
"""

from dataclasses import dataclass
from itertools import count
from typing import Any

from core.history import fingerprint
from methods.planning import handover
from methods.planning.worked_plan import WorkedPlan
from methods.quantities.units import Quantity
from runs.equipment import input_at, meaning_of
from runs.linking import Linker
from runs.models import Run
from runs.planning.models import SamplingPlan
from runs.set_up import SetUp

Document = dict[str, Any]


@dataclass(frozen=True)
class Start:
    """`run` is not saved. `account` says where its values are from."""

    run: Run
    account: str
    cautions: list[str]


def start_from(set_up: SetUp, plan: SamplingPlan, worked: WorkedPlan | None) -> Start:
    run, planned = set_up.run, handover.planned_run(worked) if worked else {}
    run.label = _next_label(run)
    run.origins = {"plan": _marks(plan, planned), "kit": plan.equipment}
    taken = _parts_to_take(set_up, plan, planned)
    if "points" in taken:
        run.sheet = run.sheet | {"points": planned["points"]}
    if worked and "nozzle" in taken:
        run.sheet = run.sheet | {"nozzle_diameter": planned["nozzle_diameter"]}
        linker = Linker(run)
        if not any(map(linker.is_named, linker.linked("nozzle"))):
            linker.link_by_name("nozzle", preferred=worked.stops[0].nozzle.name)
    if worked and (set_up.earlier is None or _is_replanned(set_up, plan)):
        _fill_gaps(run, handover.planned_factors(worked))
    account = _account(set_up, taken, planned)
    return Start(run, account, list(dict.fromkeys([*set_up.cautions, *set_up.unfit()])))


def _next_label(run: Run) -> str:
    """A removed run that the report discloses keeps its name to itself."""
    every = Run.with_archived.filter(test=run.test)
    taken = [each.label for each in every if not each.archived_at or each.has_readings]
    return next(str(n) for n in count(run.test.runs.count() + 1) if str(n) not in taken)


def _changes_nozzle(sheet: Document) -> bool:
    return any("nozzle_diameter" in row for row in sheet.get("points", []))


def _marks(plan: SamplingPlan, planned: Document) -> dict[str, str]:
    """The inputs too, since a new nozzle in the register can alter a plan that nobody touched."""
    return {
        "inputs": fingerprint([plan.inputs, plan.test.plan]),
        "nozzle": planned.get("nozzle_diameter", ""),
        "points": fingerprint(planned.get("points")),
    }


def _is_replanned(set_up: SetUp, plan: SamplingPlan) -> bool:
    """Not for a run that was made without a plan in view, such as an imported one."""
    assert set_up.earlier
    if set_up.is_repeat:
        return bool(plan.inputs != SamplingPlan.of(set_up.earlier.test).inputs)
    now = _marks(plan, {})
    return bool(set_up.earlier.origins.get("plan", now)["inputs"] != now["inputs"])


def _parts_to_take(set_up: SetUp, plan: SamplingPlan, planned: Document) -> set[str]:
    earlier, sheet, both = set_up.earlier, set_up.run.sheet, {"points", "nozzle"}
    if not planned or earlier is None:
        return both if planned else set()
    taken = set()
    if _is_replanned(set_up, plan):
        now, then = _marks(plan, planned), {} if set_up.is_repeat else earlier.origins["plan"]
        taken = {part for part in both if then.get(part) != now[part]}
    rows = len(sheet.get("points", []))
    if not rows or (earlier.sheet.get("excluded") and rows < len(planned["points"])):
        taken |= {"points"}  # that run was abandoned
    if not sheet.get("nozzle_diameter"):
        taken |= {"nozzle"}
    # The nozzle at the start and the changes of it along the way make sense only together.
    return both if taken and (_changes_nozzle(planned) or _changes_nozzle(sheet)) else taken


def _fill_gaps(run: Run, factors: dict[str, str]) -> None:
    """Not for an item from the register: if that gives no factor, it has no valid one."""
    linked = {each["type"] for each in run.sheet.get("equipment", [])}
    sorts = {"pitot_coefficient": "pitot", "orifice_dh_at": "meter_box"}
    wanted = {k: v for k, v in factors.items() if input_at(run, k) and sorts[k] not in linked}
    run.sheet = wanted | run.sheet


def _account(set_up: SetUp, taken: set[str], planned: Document) -> str:
    run, earlier, said = set_up.run, set_up.earlier, []
    if taken:
        names = {"points": "points and times", "nozzle": "nozzle"}
        said.append(
            f"The plan gives the {', and the '.join(names[k] for k in names if k in taken)}."
        )
    rest = "The rest of the set-up" if taken else "The set-up"
    if earlier and set_up.is_repeat:
        job = earlier.test.programme.code
        said.append(f"{rest} is from run {earlier.label} of {job}, with today's calibrations.")
    elif earlier:
        said.append(f"{rest} is from run {earlier.label}.")
    fitted, wanted = run.sheet.get("nozzle_diameter"), planned.get("nozzle_diameter")
    if wanted and len({meaning_of(run, "nozzle_diameter", each) for each in (fitted, wanted)}) > 1:
        said.append(f"The plan has another nozzle, of {Quantity.parse(wanted).pretty}.")
    return " ".join([*said, "Change whatever differs."]) if said else ""
