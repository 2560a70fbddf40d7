"""A source's released results over the years, as rows and as a chart."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from core.drawing.axes import Scale, level_lines, room_for_labels, x_labels, y_labels
from core.drawing.svg import (
    ACCENT,
    ALARM,
    GREY,
    PAGE_FONT,
    QUIET,
    WHITE,
    dot,
    for_page,
    position,
    result_dot,
    strokes,
)
from methods.output.document import Json
from methods.quantities.numbers import trimmed
from reports.findings import Finding
from reports.models import Report

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 530, 14, 132
_MARGIN = 30
_HEADROOM = 1.1
_LABEL_WIDTH = 80
_LIMIT_REACH = 26  # to each side of its dot


@dataclass(frozen=True)
class Point:
    day: date
    finding: Finding
    report: Report


@dataclass(frozen=True)
class Trend:
    """One result of one source, at the same reference conditions, oldest first."""

    points: list[Point]

    @property
    def latest(self) -> Finding:
        return self.points[-1].finding

    def drawing(self) -> Json | None:
        """Where the marks go, and the `svg`. The axis is in the unit of the last result above 0."""
        known = [(each, si) for each in self.points if (si := each.finding["si"]) is not None]
        positive = [(p.finding, si) for p, si in known if si > 0 and float(p.finding["figure"])]
        if not positive:
            return None
        top = _HEADROOM * max(max(si, each.finding["limit_si"] or 0) for each, si in known)
        days = [each.day.toordinal() for each, _ in known]
        along = Scale(days[0], days[-1], _LEFT + _MARGIN, _RIGHT - _MARGIN)
        xs, up = [round(along(day)) for day in days], Scale(0, top, _BOTTOM, _TOP)

        def y(value: float) -> str:
            return position(up(max(value, 0)))

        dots = [
            {
                "x": x,
                "y": y(si),
                "limit": (limit := point.finding["limit_si"]) and y(limit),
                "label": point.day.isoformat() if room else "",
                "text": f"{point.day}: {point.finding['figure']} {point.finding['unit']}",
                "outside": point.finding["verdict"] == "exceeds",
                "unjudged": point.finding["verdict"] == "unknown",
            }
            for (point, si), x, room in zip(
                known, xs, room_for_labels(xs, _LABEL_WIDTH), strict=True
            )
        ]
        last, last_si = positive[-1]
        per_si = float(last["figure"]) / last_si
        values = [float(f"{top / _HEADROOM * per_si * part:.2g}") for part in (0, 0.5, 1)]
        ticks = [{"y": y(value / per_si), "text": trimmed(value, 2)} for value in values]
        svg = _chart(dots, ticks, f"{self.latest['label']} by date, as in the table")
        return {"dots": dots, "unit": last["unit"], "ticks": ticks, "svg": svg}


def _chart(dots: list[Json], ticks: list[Json], description: str) -> str:
    marks = [
        level_lines((tick["y"] for tick in ticks), _LEFT, _RIGHT, GREY),
        y_labels(((tick["y"], tick["text"]) for tick in ticks), _LEFT - 6, PAGE_FONT),
        x_labels(((each["x"], each["label"]) for each in dots), _BOTTOM + 16, PAGE_FONT),
        strokes([[(each["x"], float(each["y"])) for each in dots]], ACCENT, 1),
    ]
    for each in dots:
        x, y, title = each["x"], each["y"], each["text"]
        if each["limit"]:
            marks.append(
                level_lines([each["limit"]], x - _LIMIT_REACH, x + _LIMIT_REACH, ALARM, 2.5)
            )
        if each["unjudged"]:
            marks.append(
                dot(x, y, title, fill=WHITE, stroke=QUIET, stroke_width=2, stroke_dasharray="2 2")
            )
        else:
            marks.append(result_dot(x, y, title, outside=each["outside"]))
    return for_page(marks, 560, 160, description)


def trends_by_source(reports: Iterable[Report]) -> dict[int, list[Trend]]:
    """Superseded and withdrawn revisions are left out."""
    series: dict[tuple[int, str, str], list[Point]] = defaultdict(list)
    for report in reports:
        if report.standing != "current" or report.signed_at is None:
            continue
        for each in report.findings:
            day = date.fromisoformat(each["day"]) if each["day"] else report.signed_at.date()
            series[each["source"], each["name"], each["basis"]].append(Point(day, each, report))
    found = defaultdict(list)
    for (source, *_), points in series.items():
        found[source].append(Trend(sorted(points, key=lambda point: point.day)))
    return found
