"""The F factors of a run: its own, or else the source's, prorated where fuels are mixed."""

from collections.abc import Callable, Sequence

from methods.equations.expression import Expr, Term, total
from methods.framework.declaration import AnyWorkedRun
from methods.quantities import kinds
from methods.schema.site import FuelShare


def fuels_of(work: AnyWorkedRun) -> Sequence[FuelShare]:
    """Empty if the run burned the source's one fuel."""
    return work.run.fuels or work.test.fuel.mix


def dry_factor(work: AnyWorkedRun) -> Term:
    if not fuels_of(work):
        return work.test.fuel.dry_factor
    return _prorated(work, "dry_f_factor", "Dry F factor", "Fd", lambda fuel: fuel.dry_factor)


def carbon_factor(work: AnyWorkedRun) -> Term:
    if not fuels_of(work):
        return work.test.fuel.carbon_factor
    label = "Carbon F factor"
    return _prorated(work, "carbon_f_factor", label, "Fc", lambda fuel: fuel.carbon_factor)


def _prorated(
    work: AnyWorkedRun, name: str, label: str, symbol: str, factor_of: Callable[[FuelShare], Term]
) -> Term:
    if name not in work.worksheet:
        first, *others = fuels = fuels_of(work)
        factor: Expr = factor_of(first)
        if others:
            factor = total([fuel.share * factor_of(fuel) for fuel in fuels], f"X × {symbol}")
        clause = "40 CFR 60.45(f)(6)" if others else "Method 19 §12.3"
        work.worksheet.step(name, f"{label} of the run", symbol, kinds.F_FACTOR, factor, clause)
    return work[name]
