"""From containers to masses: gains, detection limits, and a solvent's blank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fluebook.methods import kinds
from fluebook.methods.cases import is_above
from fluebook.methods.checks import Finding, lacking, within
from fluebook.methods.declaration import AnyWork
from fluebook.methods.expression import Constant, Expr, Step, Unknown, fixed, greatest, least, total
from fluebook.methods.kinds import Kind
from fluebook.methods.roles import Role

_NO_RESIDUE = fixed("0 mg/kg", kinds.RESIDUE)


def work_gain(
    work: AnyWork, role: Role, kind: Kind = kinds.CATCH, *, less: Expr | None = None
) -> Step:
    """The step `<role>_gain`: the role's containers, each at no less than its detection limit.

    `less` is the mass of something that is weighed with the catch, but is not part of it.
    """
    name = f"{role.key}_gain"
    if name in work.sheet:
        return work[name]
    held = work.run.holding(role)
    gains: list[Expr] = [Unknown(f"{label} weighings") for label in role.skipped(held)]
    below: list[bool | None] = []
    for container in held.values():
        gain, limit = work.method.gain(role, container), container.detection_limit
        if not gain.known:
            gain = Unknown(f"{role.label} weighings")
        elif less is not None:
            gain -= less
        if gain.known and not role.blank:
            below.append(is_above(limit, gain) if limit.known else None)
            gain = greatest(gain, limit) if limit.known else gain
        gains.append(gain)
    definition = total(gains, needs=f"{role.label} weighings")
    step = work.sheet.step(name, f"{role.label} gain", role.symbol, kind, definition)
    work.sheet.below_detection[step] = below
    return step


@dataclass(frozen=True)
class SolventBlank:
    """A blank subtracted in proportion to the solvent used, up to a cap on its residue."""

    role: Role
    cap: Constant
    usual_density: Constant
    residue_step: str = "blank_residue"
    residue_clause: str = "Method 5 Eq. 5-4"
    correction_clause: str = "Method 5 Eq. 5-5 and §7.2"
    residue_symbol: str = "Ca"
    volume_symbol: str = "Vaw"
    correction_symbol: str = "Wa"

    def less_blank(self, work: AnyWork, mass: Expr, rinse: Role, name: str) -> Expr:
        """Works the correction for a rinse as the step `name`. With none known, `mass` is kept."""
        blank, step = work.run.containers.get(self.role.key), work.sheet.step
        if blank is None:
            return mass
        density = blank.density.otherwise(self.usual_density)
        if self.residue_step not in work.sheet:
            residue = work_gain(work, self.role) / (blank.volume * density)
            label = f"{self.role.label} residue"
            step(
                self.residue_step,
                label,
                self.residue_symbol,
                kinds.RESIDUE,
                residue,
                self.residue_clause,
            )
        volumes = [each.volume for each in work.run.holding(rinse).values()]
        wash = total(volumes, needs=f"{rinse.label} volume")
        wash = step(
            f"{rinse.key}_volume", f"{rinse.label} volume", self.volume_symbol, kinds.LIQUID, wash
        )
        allowed = least(greatest(work[self.residue_step], _NO_RESIDUE), self.cap)
        label = f"{rinse.label}, blank correction"
        correction = step(
            name,
            label,
            self.correction_symbol,
            kinds.CATCH,
            allowed * wash * density,
            self.correction_clause,
        )
        return mass - correction if correction.known else mass

    def judge_volume(self, work: AnyWork, least_saved: str) -> Finding | None:
        blank = work.run.containers.get(self.role.key)
        return None if blank is None else within(blank.volume, low=fixed(least_saved, kinds.LIQUID))

    def judge(self, work: AnyWork, corrections: Sequence[str]) -> Finding:
        if self.residue_step not in work.sheet:
            return Finding(None, detail=f"Needs: {self.role.label}. Nothing is subtracted.")
        if needs := [
            need for name in corrections if name in work.sheet for need in work[name].needs
        ]:
            finding = lacking(*needs)
            return replace(finding, detail=f"{finding.detail} Until then, nothing is subtracted.")
        residue = work[self.residue_step]
        return within(residue, _NO_RESIDUE, self.cap).if_unmet(
            "It is subtracted at the cap."
            if residue.exceeds(0)
            else "A negative blank corrects nothing."
        )
