"""A standard curve as Methods 5E and 5F use one: its slope alone turns a response to an amount."""

from collections.abc import Sequence
from dataclasses import dataclass

from methods.equations.branches import highest
from methods.equations.expression import Constant, Expr, Reading, Step, mean, positive, total
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Finding, each_within, lacking, listed, within
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.quantities.units import Quantity

# What a standard holds, and the instrument's response to it.
Standard = tuple[Reading, Expr]


@dataclass(frozen=True)
class Curve:
    name: str
    label: str
    kind: Kind
    clause: str
    prescribed: tuple[str, ...]
    tolerance: Constant

    def work_factor(self, sheet: Worksheet, standards: Sequence[Standard]) -> Step:
        """The reciprocal of the least-squares slope, and how far it misses each standard."""

        def step(name: str, label: str, symbol: str, kind: Kind, definition: Expr) -> Step:
            label = f"{self.label} {label}"
            return sheet.step(f"{self.name}{name}", label, symbol, kind, definition, self.clause)

        needs = f"{self.label} standards"
        xs = [amount for amount, _ in standards]
        ys = [
            step(f"_standards.{n}.response", f"standard {n + 1}, response", "y", kinds.NUMBER, y)
            for n, (_, y) in enumerate(standards)
        ]
        x_mean = step("_standards.x_mean", "standards, mean", "xm", self.kind, mean(xs, "x", needs))
        y_mean = step(
            "_standards.y_mean",
            "standards, mean response",
            "ym",
            kinds.NUMBER,
            mean(ys, "y", needs),
        )
        squares = total([(x - x_mean) ** 2 for x in xs], "(x − xm)²", needs)
        products = [(x - x_mean) * (y - y_mean) for x, y in zip(xs, ys, strict=True)]
        rise = positive(
            total(products, "(x − xm) × (y − ym)", needs), f"{needs} whose responses rise"
        )
        factor = step("_factor", "calibration factor", "S", self.kind, squares / rise)
        for n, (x, y) in enumerate(zip(xs, ys, strict=True)):
            error = abs(factor * y - x) / x
            step(f"_standards.{n}.error", f"standard {n + 1}, error", "δ", kinds.PERCENT, error)
        return factor

    def linearity(self, sheet: Worksheet, standards: int) -> Finding:
        factor = sheet[f"{self.name}_factor"]
        if not factor.known:
            return lacking(*factor.needs)
        errors = [sheet[f"{self.name}_standards.{n}.error"] for n in range(standards)]
        return each_within(errors, high=self.tolerance).if_unmet("Remake and reanalyse.")

    def completeness(self, amounts: Sequence[Reading]) -> Finding:
        if not amounts:
            return lacking(f"{self.label} standards")
        made = {amount.value for amount in amounts}
        absent = [each for each in self.prescribed if Quantity.parse(each).si not in made]
        if absent:
            return Finding(False, detail=f"No standard at: {listed(absent)}.")
        return Finding(True, (f"{len(amounts)} standards",))

    def covers(self, sheet: Worksheet, standards: int, response: Step) -> Finding:
        responses = [sheet[f"{self.name}_standards.{n}.response"] for n in range(standards)]
        if not sheet[f"{self.name}_factor"].known:
            return lacking(f"{self.label} standards")
        finding = within(response, high=highest(responses))
        return finding.if_unmet("Dilute the sample and analyse it again.")
