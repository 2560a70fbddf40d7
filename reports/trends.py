"""A source's released results over the years, as rows and as coordinates for an SVG."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from methods.output.document import Json
from methods.quantities.numbers import trimmed
from reports.models import Report

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 530, 14, 132
_MARGIN = 30
_HEADROOM = 1.1
_LABEL_WIDTH = 80


@dataclass(frozen=True)
class Point:
    day: date
    finding: Json
    report: Report


@dataclass(frozen=True)
class Trend:
    """One result on one basis, oldest first."""

    points: list[Point]

    @property
    def latest(self) -> Json:
        return self.points[-1].finding

    def drawing(self) -> Json | None:
        """In the units of the latest result above zero. The table has each as it was signed."""
        points = [each for each in self.points if each.finding["si"] is not None]
        scaled = next(
            (
                each.finding
                for each in reversed(points)
                if each.finding["si"] > 0 and float(each.finding["figure"])
            ),
            None,
        )
        if scaled is None:
            return None
        top = _HEADROOM * max(
            max(each.finding["si"], each.finding["limit_si"] or 0) for each in points
        )
        first, span = points[0].day, (points[-1].day - points[0].day).days

        def y(value: float) -> str:
            return f"{_BOTTOM - max(value, 0) / top * (_BOTTOM - _TOP):.1f}"

        dots, labelled = [], -_LABEL_WIDTH
        for point in points:
            share = (point.day - first).days / span if span else 0.5
            x, finding = (
                round(_LEFT + _MARGIN + share * (_RIGHT - _LEFT - 2 * _MARGIN)),
                point.finding,
            )
            if room := x - labelled >= _LABEL_WIDTH:
                labelled = x
            dots.append(
                {
                    "x": x,
                    "y": y(finding["si"]),
                    "limit": finding["limit_si"] and y(finding["limit_si"]),
                    "label": point.day.isoformat() if room else "",
                    "text": f"{point.day}: {finding['figure']} {finding['unit']}",
                    "outside": finding["verdict"] == "exceeds",
                    "unjudged": finding["verdict"] == "unknown",
                }
            )
        per_si = float(scaled["figure"]) / scaled["si"]
        ticks = [float(f"{top / _HEADROOM * per_si * part:.2g}") for part in (0, 0.5, 1)]
        return {
            "dots": dots,
            "unit": scaled["unit"],
            "ticks": [{"y": y(tick / per_si), "text": trimmed(tick, 2)} for tick in ticks],
        }


def trends_by_source(reports: Iterable[Report]) -> dict[int, list[Trend]]:
    """Superseded and withdrawn revisions have no say."""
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
