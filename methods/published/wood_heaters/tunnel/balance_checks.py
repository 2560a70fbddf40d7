"""Method 5G §10.5 and §11.1, which ask more of the balance than Method 5 does."""

from datetime import timedelta

from methods.equations.branches import as_number
from methods.equations.expression import Expr, fixed
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.wood_heaters.tunnel.inputs import TunnelWork
from methods.quantities import kinds
from methods.schema.containers import Container, Weighing
from methods.schema.roles import Role
from methods.shared import balance
from methods.shared.train import lab_checks


def _accuracy(weighing: Weighing) -> Finding:
    error = abs(weighing.check_reading - weighing.check_weight)
    if error.value is None:
        return lacking(*error.needs)
    return within(as_number(error, kinds.CATCH), high=fixed("0.1 mg", kinds.CATCH))


def _size(weighing: Weighing, filters: list[Expr]) -> Finding:
    excesses = [abs(weighing.check_weight - each) - each / 2 for each in filters]
    if any(excess.known and not excess.exceeds(0) for excess in excesses):
        return Finding(True)
    if excesses and all(excess.known for excess in excesses):
        return Finding(False, (weighing.check_weight,), ("50 to 150 % of a filter",))
    return lacking("The check weight and each filter's tare")


def _calibration(weighing: Weighing, life: timedelta | None) -> Finding:
    weighing = balance.as_once_judged(weighing)
    finding = balance.judge_calibration(weighing, life, "Over six months old.")
    return lacking("A date before the weighing") if finding.met is None else finding


@rule(
    "Analytical balance",
    "Method 5G §10.5",
    "warn",
    "Within 0.1 mg of a certified weight of 50 to 150 % of a filter, and a multipoint calibration "
    "in the last six months.",
    required=True,
    cause="weighing",
)
def analytical_balance(work: TunnelWork) -> Finding:
    roles = (role for role in work.roles if role.medium == "filter")
    filters = [each.weight("tare") for role in roles for each in work.run.holding(role).values()]
    if work.test.options.filters == "together":
        filters = [both / 2 for both in filters]

    def judge(weighing: Weighing) -> Finding:
        return all_of(
            [
                ("Check weight's reading", _accuracy(weighing)),
                ("Check weight's size", _size(weighing, filters)),
                ("Multipoint calibration", _calibration(weighing, work.method.calibration_life)),
            ]
        )

    return lab_checks.each_weighing(work, judge)


@rule(
    "Same balance",
    "Method 5G §11.1",
    "warn",
    "One balance gives a container's tare and final.",
    cause="weighing",
)
def same_balance(work: TunnelWork) -> Finding:
    def judge(container: Container, role: Role) -> Finding:
        balances = {weighing.balance for weighing in (*container.tare, *container.final)}
        if len(named := sorted(balances - {""})) > 1:
            return Finding(False, detail=f"Weighed on {' and '.join(named)}.")
        if "" in balances or not (container.tare and container.final):
            return lacking("The balance of each weighing")
        return Finding(True)

    return lab_checks.each_container(work, judge)
