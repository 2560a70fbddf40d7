"""From containers to masses: gains, detection limits, and a solvent's blank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from methods.equations.branches import if_above, is_above
from methods.equations.expression import (
    Constant,
    Expr,
    Step,
    Unknown,
    fixed,
    greatest,
    least,
    total,
)
from methods.equations.working import steps_behind, terms_in
from methods.framework.checks import Finding, lacking, within
from methods.framework.corrections import BLANK_SPARES_NON_DETECT
from methods.framework.declaration import AnyWorkedRun
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.containers import Container
from methods.schema.roles import CATCH, CORRECTED_CATCH, Role

NO_MASS = fixed("0 mg", kinds.CATCH)
WHOLE_GAINS = (f"{CATCH}_gain", f"{CORRECTED_CATCH}_gain")
_NO_RESIDUE = fixed("0 mg/kg", kinds.RESIDUE)
_NO_VOLUME = fixed("0 mL", kinds.LIQUID)
_AT_THE_LIMIT = "Nothing is taken from a catch that is counted at its detection limit."


def work_gain(
    work: AnyWorkedRun, role: Role, kind: Kind = kinds.CATCH, *, less: Expr | None = None
) -> Step:
    """The step `<role>_gain`: the role's containers, each at no less than its detection limit.

    `less` is the mass of something that is weighed with the catch, but is not part of it.
    """
    name = f"{role.key}_gain"
    if name in work.worksheet:
        return work[name]
    held = work.run.holding(role)
    gains: list[Expr] = [Unknown(f"{label} weighings") for label in role.skipped(held)]
    below: list[bool | None] = []
    undetected: list[Expr] = []
    for container in held.values():
        gain, limit = work.method.gain(role, container), container.least_detectable
        if not gain.known:
            gain = Unknown(f"{role.label} weighings")
        elif less is not None:
            gain -= less
        if gain.known and not role.blank:
            below.append(_is_below(container, gain))
            if container.net.less_than:
                undetected.append(gain := limit)
            elif limit.known:
                undetected.append(if_above(limit, gain, limit, NO_MASS, _AT_THE_LIMIT))
                gain = greatest(gain, limit)
            else:
                gain = as_counted(work, gain)
        gains.append(gain)
    definition = total(gains, needs=f"{role.label} weighings")
    label = role.label if role.parts else f"{role.label} gain"
    step = work.worksheet.step(name, label, role.symbol, kind, definition)
    work.worksheet.below_detection[step] = below
    if undetected and BLANK_SPARES_NON_DETECT.made:
        work.worksheet.undetected[role.key] = total(undetected)
    return step


def work_caught(work: AnyWorkedRun, first: Role, *others: Role) -> Expr:
    """The sum of these roles' gains, or the whole catch that is given in their place."""
    if whole := work.run.whole:
        return work_gain(work, whole)
    mass: Expr = work_gain(work, first)
    for role in others:
        mass += work_gain(work, role)
    return mass


def lab_subtracted_blank(work: AnyWorkedRun) -> bool:
    return CORRECTED_CATCH in work.run.containers


def _is_below(container: Container, gain: Expr) -> bool | None:
    limit = container.least_detectable
    return container.net.less_than or (is_above(limit, gain) if limit.known else None)


def as_counted(work: AnyWorkedRun, mass: Expr) -> Expr:
    """A mass as weighed, or zero if it is negative and the test counts such masses as zero."""
    return greatest(mass, NO_MASS) if work.test.permit.zeroes_negatives else mass


def is_undetected(work: AnyWorkedRun, blank: Role) -> bool:
    held = work.run.holding(blank).values()
    return bool(held) and all(each.net.less_than for each in held)


def blank_found(work: AnyWorkedRun, blank: Role) -> Expr:
    """The mass that a blank allows to be subtracted. For a non-detect it is zero."""
    gain = work_gain(work, blank)
    return NO_MASS if is_undetected(work, blank) else gain


def undetected_in(work: AnyWorkedRun, *roles: Role) -> list[Expr]:
    """The part of these containers' gains that comes from counting non-detects at their limits."""
    return [
        work.worksheet.undetected[each.key]
        for each in roles
        if each.key in work.worksheet.undetected
    ]


def _undetected_behind(work: AnyWorkedRun, mass: Expr) -> list[Expr]:
    if not work.worksheet.undetected:
        return []
    behind = steps_behind(term for term in terms_in(mass) if isinstance(term, Step))
    return [
        each for key, each in work.worksheet.undetected.items() if work[f"{key}_gain"] in behind
    ]


def sparing(undetected: Sequence[Expr], mass: Expr, correction: Expr) -> Expr:
    """As much of a blank as can be taken from `mass` without touching its non-detects."""
    if not undetected or not (mass.known and correction.known):
        return correction
    floor = total(undetected)
    spared = least(correction, greatest(mass - floor, NO_MASS))
    return if_above(floor, NO_MASS, spared, correction, _AT_THE_LIMIT)


def _less_undetected(work: AnyWorkedRun, rinse: Role, wash: Expr) -> Expr:
    """The volume of a rinse that a blank applies to."""
    if not undetected_in(work, rinse):
        return wash

    def detected(each: Container) -> Expr:
        limit, gain = each.least_detectable, work.method.gain(rinse, each)
        if each.net.less_than:
            return _NO_VOLUME
        if limit.known and gain.known:
            return if_above(limit, gain, _NO_VOLUME, each.volume, _AT_THE_LIMIT)
        return each.volume

    return total([detected(each) for each in work.run.holding(rinse).values()])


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

    def less_blank(
        self, work: AnyWorkedRun, mass: Expr, rinse: Role, name: str, beside: Expr | None = None
    ) -> Expr:
        """Works the correction for a rinse as the step `name`. With none known, `mass` is kept.

        `beside` is the rest of the catch, if the result is to be added to it.
        """
        blank, step = work.run.containers.get(self.role.key), work.worksheet.step
        if blank is None:
            return mass
        density = blank.density.otherwise(self.usual_density)
        if self.residue_step not in work.worksheet:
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
        if lab_subtracted_blank(work):
            return mass
        volumes = [each.volume for each in work.run.holding(rinse).values()]
        wash = total(volumes, needs=f"{rinse.label} volume")
        wash = step(
            f"{rinse.key}_volume", f"{rinse.label} volume", self.volume_symbol, kinds.LIQUID, wash
        )
        allowed = least(greatest(work[self.residue_step], _NO_RESIDUE), self.cap)
        if is_undetected(work, self.role) and allowed.known:
            allowed = _NO_RESIDUE
        whole = mass if beside is None else mass + beside
        in_wash = allowed * _less_undetected(work, rinse, wash) * density
        label = f"{rinse.label}, blank correction"
        correction = step(
            name,
            label,
            self.correction_symbol,
            kinds.CATCH,
            sparing(_undetected_behind(work, whole), whole, in_wash),
            self.correction_clause,
        )
        return mass - correction if correction.known else mass

    def judge_volume(self, work: AnyWorkedRun, least_saved: str) -> Finding | None:
        blank = work.run.containers.get(self.role.key)
        return None if blank is None else within(blank.volume, low=fixed(least_saved, kinds.LIQUID))

    def judge(self, work: AnyWorkedRun, corrections: Sequence[str]) -> Finding:
        if lab_subtracted_blank(work):
            return self._judge_subtracted(work)
        if self.residue_step not in work.worksheet:
            return Finding(None, detail=f"Needs: {self.role.label}. Nothing is subtracted.")
        if needs := [
            need for name in corrections if name in work.worksheet for need in work[name].needs
        ]:
            finding = lacking(*needs)
            return replace(finding, detail=f"{finding.detail} Until then, nothing is subtracted.")
        residue = work[self.residue_step]
        return within(residue, _NO_RESIDUE, self.cap).if_unmet(
            "A blank that was not detected corrects nothing."
            if is_undetected(work, self.role)
            else "It is subtracted at the cap."
            if residue.exceeds(0)
            else "A negative blank corrects nothing."
        )

    def _judge_subtracted(self, work: AnyWorkedRun) -> Finding:
        if self.residue_step not in work.worksheet:
            return lacking(f"The {self.role.phrase} that the lab subtracted")
        return within(work[self.residue_step], _NO_RESIDUE, self.cap).if_unmet(
            "The lab made the correction. Check that it kept within these limits."
        )
