"""The residue of a solvent lot, from the lab's own blanks of it (Method 5 §7.2)."""

from dataclasses import dataclass

from labweights.models import Medium, SolventLot
from labweights.records import WITH_WEIGHINGS, Progress, progress_of
from methods.quantities.numbers import rounded_apart
from methods.quantities.units import Quantity, si


@dataclass(frozen=True)
class LotBlank:
    medium: Medium
    progress: Progress
    residue: str = ""
    status: str = "missing"


def blanks_of(lot: SolventLot) -> list[LotBlank]:
    return [_judged(lot, medium) for medium in lot.blanks.prefetch_related(WITH_WEIGHINGS)]


def _judged(lot: SolventLot, medium: Medium) -> LotBlank:
    progress = progress_of(medium)
    if progress.gain_si is None or not progress.final.settling.constant:
        return LotBlank(medium, progress)
    solvent_mass = Quantity.parse(medium.solvent_volume).si * Quantity.parse(lot.density).si
    residue = progress.gain_si / solvent_mass / si("1 mg/kg")
    limit = Quantity.parse(lot.residue_limit).si / si("1 mg/kg")
    return LotBlank(
        medium, progress, rounded_apart(residue, [limit], 3), "pass" if residue <= limit else "fail"
    )


def status_of(lot: SolventLot) -> str:
    statuses = {blank.status for blank in blanks_of(lot)}
    return next((status for status in ("fail", "pass") if status in statuses), "missing")
