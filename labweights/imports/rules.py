"""The bench's rules, applied to all of an item's logged weighings at once."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from django.utils import timezone

from accounts.models import Organisation
from labweights import controls
from labweights.bench import LIKELY_CHANGE
from labweights.forms.stock import CODE
from labweights.imports.entries import Entry
from labweights.models import Medium, Weighing
from methods.equations.expression import Reading
from methods.quantities.units import Quantity
from methods.schema import containers
from methods.schema.section import measure_of

Finding = tuple[int, str]

_MASS = measure_of(containers.Weighing, "mass")


def _reading(mass: Quantity) -> Reading:
    """Wraps a mass without checking its bounds, which was done when it was read or stored."""
    return Reading(mass, _MASS.kind, _MASS.symbol, _MASS.label)


class _Point(NamedTuple):
    at: datetime
    mass: Quantity
    entry: Entry | None


class Series:
    """An item's weighings as they would stand: those that count already, and the new ones."""

    def __init__(self, medium: Medium, stored: list[Weighing], entries: list[Entry]) -> None:
        self.medium, self.entries = medium, entries
        points = [(w.stage, _Point(w.at, Quantity.parse(w.mass), None)) for w in stored if w.counts]
        points += [(e.logged.stage, _Point(e.at, e.logged.mass, e)) for e in entries]
        points.sort(key=lambda each: each[1].at)
        self.tare = [point for stage, point in points if stage == "tare"]
        self.final = [point for stage, point in points if stage == "final"]

    def objections(self) -> Iterator[Finding]:
        now = timezone.now()
        for entry in self.entries:
            if objection := self._of_item(entry) or self._of_time(entry, now):
                yield entry.says(objection)
        for earlier, later in self._neighbours():
            if earlier.at == later.at and not earlier.entry and later.entry and later.entry.timed:
                yield later.entry.says(
                    f"{self.medium} is in the book at that time as {earlier.mass.pretty}, not "
                    f"{later.mass.pretty}. Void that weighing, or correct the file."
                )

    def doubts(self) -> Iterator[Finding]:
        needed = Quantity.parse(self.medium.weighing["tare"].controls.resolution)
        for entry in self.entries:
            mass = entry.logged.mass
            if doubt := _MASS.doubt(_reading(mass)):
                yield entry.says(doubt)
            if mass.resolution > needed.si:
                yield entry.says(f"{mass.pretty} is not recorded to {needed.pretty}.")
        for earlier, later in self._neighbours():
            if (new := later.entry or earlier.entry) is None:
                continue
            pair = f"{earlier.mass.pretty} and {later.mass.pretty} of {self.medium}"
            if abs(Fraction(later.mass.si - earlier.mass.si)) > LIKELY_CHANGE:
                yield new.says(f"{pair} are over 50 mg apart. Is it the right item?")
            elif earlier.at == later.at and earlier.mass.si != later.mass.si:
                yield new.says(f"{pair} have the same time. The second is taken as the later.")
        if self.tare and self.final and (new := self.final[-1].entry or self.tare[-1].entry):
            gain = _reading(self.final[-1].mass) - _reading(self.tare[-1].mass)
            if doubt := containers.doubt_of_gain(gain):
                yield new.says(doubt)

    def _neighbours(self) -> Iterator[tuple[_Point, _Point]]:
        yield from pairwise(self.tare)
        yield from pairwise(self.final)

    def _of_item(self, entry: Entry) -> str:
        medium, final = self.medium, entry.logged.stage == "final"
        container = medium.used_in
        if medium.pk is None and not CODE.fullmatch(medium.code):
            return f"“{medium.code}” cannot be an ID. Use letters, digits and - . / # _ alone."
        if container and container.programme.frozen:
            return f"{medium} is part of a signed report, so it can no longer be changed."
        if medium.purpose == Medium.Purpose.STANDARD or (medium.is_control and final):
            return f"{medium} is weighed as a control. Record that at the bench."
        if final and container and container.role.tare_only:
            return f"{medium} is only tared: it ends in another container."
        if final and not self.tare:
            return f"{medium} has no tare yet."
        if final and container and "net" in container.sample:
            return f"{container} has a net mass from elsewhere. Clear that first."
        return ""

    def _of_time(self, entry: Entry, now: datetime) -> str:
        if entry.at > now:
            return "This time is in the future."
        if entry.logged.stage == "final":
            misplaced = entry.at < self.tare[-1].at
        else:
            misplaced = bool(self.final) and entry.at > self.final[0].at
        return f"Every tare of {self.medium} must come before its finals." if misplaced else ""


class ControlRecord:
    """The controls weighed at a lab's balances, in order, with standards apart from the rest."""

    def __init__(self, lab: Organisation) -> None:
        self._zone = lab.zone
        self._by_balance: dict[str, dict[bool, list[Weighing]]] = {}
        failed_at = Weighing.objects.filter(session__lab=lab, passed=False)
        found = Weighing.objects.filter(
            session__balance__in=failed_at.values("session__balance"), stage="check", void_reason=""
        )
        for control in found.select_related("medium", "session__balance"):
            sorts = self._by_balance.setdefault(control.session.conditions["balance"], {})
            sorts.setdefault(control.medium.purpose == Medium.Purpose.STANDARD, []).append(control)

    def judge(self, entry: Entry) -> tuple[str, str]:
        """Returns an objection if the previous control failed, and a doubt if the next one did."""
        doubt = ""
        for series in self._by_balance.get(entry.balance, {}).values():
            place = bisect_right(series, entry.at, key=lambda control: control.at)
            if place and not series[place - 1].passed:
                name = controls.name_of(series[place - 1])
                return f"The last {name} at this balance before it had failed.", ""
            if place < len(series) and not (following := series[place]).passed:
                same_day = following.session.day == entry.at.astimezone(self._zone).date()
                if place or same_day:
                    entry.set_aside_by = following.pk
                    doubt = f"The next {controls.name_of(following)} failed, so this is set aside."
        return "", doubt
