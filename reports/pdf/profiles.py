"""What is plotted of a test: its traverses, and its size fractions."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from methods.equations.expression import Term
from methods.output.outcome import RunOutcome
from methods.output.result import Result, RunResult
from methods.quantities.kinds import System
from methods.schema.results import FRACTIONS
from methods.schema.testfile import Run
from reports.pdf import plots
from reports.pdf.layout import headlines

_FINE_TO_COARSE = ("pm25", "pm10", "pm", "cpm", "total_pm25", "total_pm10", "total_pm")
_RANGE = re.compile(r"(\d+)(?: %)? to (\d+) %")


def traverse_plot(runs: Sequence[RunResult], outcomes: Sequence[RunOutcome], system: System) -> str:
    """A point has the same place on the x axis for every run, in whatever order it was sampled."""
    visits = [list(_visits(each.run)) for each in outcomes]
    places = {key: n for n, key in enumerate(dict.fromkeys(k for run in visits for k in run))}

    def panel(name: str, label: str, bands: Sequence[tuple[float, float]] = ()) -> plots.Panel:
        title, series = "", []
        for outcome, own in zip(outcomes, visits, strict=True):
            values = {}
            for index, visit in enumerate(own):
                term = _at_point(outcome, index, name)
                if term is not None and term.value is not None:
                    title = f"{label}, {term.kind.label(system)}"
                    values[places[visit]] = float(term.kind.unit(system).from_si(term.value))
            series.append(values)
        return plots.Panel(title, series, bands)

    velocity = panel("velocity", "Velocity")
    isokinetic = panel("isokinetic", "Isokinetic rate", isokinetic_bands(runs))
    proportional = panel("proportional_rate", "Proportional rate", _proportional_bands(runs))
    panels = [
        velocity if velocity.title else panel("dp", "Velocity head Δp"),
        panel("stack_temperature", "Gas temperature"),
        isokinetic,
        proportional,
    ]
    caption = "Values at each point or interval."
    for each in (isokinetic, proportional):
        if each.title and each.bands:
            ranges = " and ".join(f"{low:g} to {high:g} %" for low, high in each.bands)
            caption += f" Shaded: {ranges}, by which the checks judge each of them."
    names = [f"Run {run['id']}" + (" (invalid)" * (run["status"] == "invalid")) for run in runs]
    return plots.along_traverse([point for point, _ in places], names, panels, caption)


def _at_point(outcome: RunOutcome, index: int, name: str) -> Term | None:
    """The calculated value of this name at a point, or else the reading of that name."""
    points = getattr(outcome.run, "points", [])
    return outcome.worksheet.steps.get(f"points.{index}.{name}") or getattr(
        points[index], name, None
    )


def _visits(run: Run) -> Iterator[tuple[str, int]]:
    seen: Counter[str] = Counter()
    for point in getattr(run, "points", []):
        seen[point.id] += 1
        yield point.id, seen[point.id]


def isokinetic_bands(runs: Sequence[RunResult]) -> list[tuple[float, float]]:
    """The ranges that each point was judged by, as the checks state them."""
    bands = set()
    for run in runs:
        checks = {check["id"]: check for check in run["checks"]}
        for name, check in checks.items():
            if not re.fullmatch(r"isokinetic\w*_points", name):
                continue
            ranges = _RANGE.findall(check["limit"]) or _RANGE.findall(check["requirement"])
            if len(ranges) > 1:  # one for PM10, and one for PM2.5 alone
                ranges = ranges[:1] if "isokinetic_pm10" in checks else ranges[1:]
            bands |= {(float(low), float(high)) for low, high in ranges}
    return sorted(bands)


def _proportional_bands(runs: Sequence[RunResult]) -> list[tuple[float, float]]:
    checks = (check for run in runs for check in run["checks"])
    limits = " ".join(check["limit"] for check in checks if check["title"] == "Proportional rate")
    return sorted({(float(low), float(high)) for low, high in _RANGE.findall(limits)})


def fractions_plot(result: Result) -> str:
    """Bars are not stacked, since each fraction may be the average of different runs."""
    rows = [row for row in headlines(result) if row["average"]["figure"]]
    rows = [row for row in rows if row["fraction"] in FRACTIONS and row["unit"] == rows[0]["unit"]]
    if len(rows) < 2:
        return ""
    # A fraction that a method declares for itself comes last.
    places = {name: n for n, name in enumerate(_FINE_TO_COARSE)}
    drawn = [
        plots.Bar(
            row["label"],
            "",
            float(row["average"]["figure"]),
            f"{row['average']['figure']} {row['average']['mark']}".strip(),
            [float(c["figure"]) for c in row["runs"] if c["figure"] and not c["left_out"]],
        )
        for row in sorted(rows, key=lambda row: places.get(row["fraction"], len(places)))
    ]
    caption = "Fractions of the catch. A bar is the average, and a diamond is a run that counts."
    return plots.bars(drawn, rows[0]["unit"], caption)
