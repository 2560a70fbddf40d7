"""A laboratory's control charts."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from django.db.models import prefetch_related_objects

from accounts.models import Organisation
from core.drawing.axes import Scale, evenly_spaced, level_lines, y_labels
from core.drawing.svg import ACCENT, ALARM, GREY, PAGE_FONT, for_page, position, result_dot, strokes
from labweights import controls
from labweights.models import Container, Medium, Session, Weighing
from labweights.records import WITH_WEIGHINGS, progress_of
from labweights.releasing import gain_of
from methods.quantities.numbers import rounded, trimmed
from methods.quantities.units import Quantity, is_bound, parse_unit, pretty_unit, si

MOST_POINTS = 60
FEWEST_FOR_LIMITS = 3
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 545, 12, 138


@dataclass(frozen=True)
class Point:
    name: str
    value: float
    outside: bool | None = None


@dataclass(frozen=True)
class Chart:
    """The limits are 0 ± `tolerance`, or without one, the mean ± three standard deviations."""

    title: str
    unit: str
    points: Sequence[Point]
    tolerance: float | None = None
    of_blanks: bool = False

    @property
    def deviation(self) -> float | None:
        values = [point.value for point in self.points]
        return statistics.stdev(values) if len(values) >= FEWEST_FOR_LIMITS else None

    @property
    def detection_limit(self) -> str:
        """Three standard deviations, as in ISO 25597 §12.6. Identical blanks show no limit."""
        return rounded(3 * self.deviation, 3) if self.of_blanks and self.deviation else ""

    @property
    def levels(self) -> list[float]:
        """The centre, then any lower and upper limit."""
        if self.tolerance is not None:
            return [0, -self.tolerance, self.tolerance]
        centre = statistics.mean(point.value for point in self.points)
        return (
            [centre, centre - 3 * self.deviation, centre + 3 * self.deviation]
            if self.deviation
            else [centre]
        )

    def drawing(self) -> dict[str, object]:
        """Where the dots and lines go, how many dots are outside the limits, and the `svg`."""
        levels = self.levels
        values = [*levels, *(point.value for point in self.points)]
        y = Scale(min(values), max(values), _BOTTOM, _TOP)
        xs = evenly_spaced(len(self.points), _LEFT, _RIGHT)
        spots = [(x, y(point.value)) for x, point in zip(xs, self.points, strict=True)]
        dots: list[dict[str, Any]] = [
            {
                "x": position(x),
                "y": position(height),
                "text": f"{point.name}: {trimmed(point.value, 4)} {self.unit}",
                "outside": len(levels) > 1 and not levels[1] <= point.value <= levels[2]
                if point.outside is None
                else point.outside,
            }
            for (x, height), point in zip(spots, self.points, strict=True)
        ]
        ticks = [(position(y(level)), trimmed(float(level), 3)) for level in levels]
        marks = [
            level_lines([y(levels[0])], _LEFT, _RIGHT, GREY),
            level_lines(map(y, levels[1:]), _LEFT, _RIGHT, ALARM, dashed=True),
            y_labels(ticks, _LEFT - 6, PAGE_FONT),
            strokes([spots], ACCENT, 1),
            *(result_dot(d["x"], d["y"], d["text"], outside=d["outside"]) for d in dots),
        ]
        return {
            "dots": dots,
            "lines": [{"y": at, "text": text} for at, text in ticks],
            "outside": sum(each["outside"] for each in dots),
            "svg": for_page(marks, 560, 150, f"Control chart of {self.title}"),
        }


def control_charts(lab: Organisation) -> Iterator[Chart]:
    found = Weighing.objects.filter(medium__lab=lab, stage="check", void_reason="").select_related(
        "medium", "session__balance"
    )
    series: dict[tuple[str, str], list[Point]] = defaultdict(list)
    for each in reversed(found.order_by("-at", "-id")[: 20 * MOST_POINTS]):
        standard = each.medium.purpose == Medium.Purpose.STANDARD
        title = str(each.medium) if standard else f"{controls.name_of(each).capitalize()}s"
        point = Point(
            f"{each.medium.code}, {each.session.day}",
            float(controls.deviation_of(each) / si("1 ug")),
            not each.passed,
        )
        series[f"{title}, {each.session.balance or 'no balance named'}", each.tolerance].append(
            point
        )
    for (title, tolerance), points in sorted(series.items()):
        limit = float(Quantity.parse(tolerance).si / si("1 ug"))
        yield Chart(
            title, "µg", points[-MOST_POINTS:], limit, of_blanks=title.startswith("Lab blank")
        )


def blank_charts(lab: Organisation) -> Iterator[Chart]:
    """Charts of finished blanks. Each method has its own, since balances and volumes differ."""
    series: dict[str, list[Point]] = defaultdict(list)
    sent = Container.objects.filter(lab=lab, role_key__contains="blank").select_related("medium")
    alike: dict[str, list[Container]] = defaultdict(list)
    for container in sent.order_by("-id")[: 10 * MOST_POINTS]:
        alike[f"{container.role.label}, {container.method.title}"].append(container)
    prefetch_related_objects(
        [each for containers in alike.values() for each in containers[: 2 * MOST_POINTS]],
        f"medium__{WITH_WEIGHINGS}",
    )
    for title, containers in alike.items():
        if points := list(islice(filter(None, map(_finished, containers)), MOST_POINTS)):
            series[title] = points[::-1]
    own = Medium.objects.filter(lab=lab, solvent_lot__isnull=False).select_related(
        "solvent_lot", "container"
    )
    for medium in reversed(own.prefetch_related(WITH_WEIGHINGS)[:MOST_POINTS]):
        progress = progress_of(medium)
        if medium.solvent_lot and progress.final.settling.constant and progress.gain:
            series[f"{medium.solvent_lot.solvent}, blanks of lots"].append(
                Point(medium.code, float(progress.gain))
            )
    for title, points in sorted(series.items()):
        yield Chart(title, "mg", points[-MOST_POINTS:], of_blanks=True)


def _finished(blank: Container) -> Point | None:
    progress = progress_of(blank.medium) if blank.medium else None
    settled = progress and progress.final.settling.constant and progress.gain
    # A non-detect has no value, and its limit would distort the spread of the blanks.
    if ("net" in blank.sample or settled) and not is_bound(gain := gain_of(blank, progress)):
        return Point(blank.label, float(gain))
    return None


def room_charts(lab: Organisation) -> Iterator[Chart]:
    sessions: list[tuple[date, dict[str, str]]] = list(
        Session.objects.filter(lab=lab).values_list("day", "conditions")[:MOST_POINTS]
    )
    for key, title, unit in (
        ("room_temperature", "Room temperature", "degC"),
        ("humidity", "Relative humidity", "%"),
        ("room_pressure", "Room pressure", "kPa"),
    ):
        points = [
            Point(str(day), float(parse_unit(unit).from_si(Quantity.parse(conditions[key]).si)))
            for day, conditions in reversed(sessions)
            if key in conditions
        ]
        if points:
            yield Chart(title, pretty_unit(unit), points)
