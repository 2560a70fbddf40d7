"""What importing a log would do to the book as it stands. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from accounts.models import Organisation
from core.archive import LIVE
from core.spreadsheets.cells import abridged
from core.spreadsheets.errors import Answers, TableError
from core.spreadsheets.table import as_ranges
from core.spreadsheets.weighings import WeighingLog
from labweights.imports.asking import Interview
from labweights.imports.entries import Entry
from labweights.imports.progress import Progress
from labweights.imports.rules import ControlRecord, Finding, Series
from labweights.imports.sittings import Sitting, sittings_of
from labweights.models import Balance, Medium, Weighing
from methods.quantities.units import Quantity

NEW = "With new weighings"
KNOWN = "Already in the book"
REPEAT = "Repeat of an earlier row"


@dataclass
class Plan:
    """What an import would do. `fates` says what becomes of each row, by its number."""

    entries: list[Entry] = field(default_factory=list)
    new_kinds: dict[str, str] = field(default_factory=dict)
    method_id: str = ""
    sittings: list[Sitting] = field(default_factory=list)
    fates: dict[str, list[int]] = field(default_factory=dict)
    doubts: list[Finding] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def summary(self) -> dict[str, Any]:
        return {
            "weighings": len(self.entries),
            "media": len(self.new_kinds),
            "sessions": len(self.sittings),
            "rows": sum(map(len, self.fates.values())),
            "fates": [[fate, len(rows), as_ranges(rows)] for fate, rows in self.fates.items()],
            "remarks": self.remarks,
            "doubts": _by_row(self.doubts),
        }


def plan_for(
    log: WeighingLog, lab: Organisation, answers: Answers, progress: Progress, doubting: bool = True
) -> Plan:
    """Plans an import. Raises `Unanswered` for open questions, or `TableError` for broken rules.

    Looking for unusual masses is the slow part, and is left out unless `doubting`.
    """
    interview, plan = Interview(answers, lab.zone), Plan(remarks=list(log.remarks))
    items, objections = _items_in(log, lab, interview)
    archived = set(Medium.with_archived.filter(~LIVE, lab=lab).values_list("code", flat=True))
    if rows := [
        (each.row, f"{each.item} was archived. Restore it, or take this row out.")
        for each in log.weighings
        if each.item.upper() in archived
    ]:
        raise TableError(*_by_row(rows))
    stored = set(Medium.objects.filter(lab=lab).values_list("code", flat=True))
    unknown = {each.item.upper() for each in log.weighings} - stored
    if unknown:
        plan.new_kinds, plan.method_id = interview.kinds_of(sorted(unknown)), interview.method()
    interview.conclude()

    control_record = ControlRecord(lab)
    fates: dict[int, str] = {}
    for codes in progress.chunks(
        "Checking masses" if doubting else "Checking the book", list(items)
    ):
        for medium, weighings in _media(lab, codes, plan):
            fresh = _fresh(items[medium.code], weighings, lab.zone, fates)
            for entry in fresh:
                objection, doubt = control_record.judge(entry)
                objections += [entry.says(objection)] if objection else []
                plan.doubts += [entry.says(doubt)] if doubt else []
            series = Series(medium, weighings, fresh)
            objections += series.objections()
            plan.doubts += series.doubts() if doubting else ()
            plan.entries += fresh
    if objections:
        raise TableError(*_by_row(objections))

    plan.entries.sort(key=lambda entry: entry.logged.row)
    for row, fate in sorted(fates.items()):
        plan.fates.setdefault(fate, []).append(row)
    plan.fates |= log.set_aside
    plan.sittings = sittings_of(plan.entries, lab.zone)
    if any(sitting.banded for sitting in plan.sittings):
        plan.remarks.append(
            "The room's readings change from row to row, so close ones share a session, which "
            "records the least favourable. Each weighing's history keeps its own."
        )
    return plan


def _items_in(
    log: WeighingLog, lab: Organisation, interview: Interview
) -> tuple[dict[str, list[Entry]], list[Finding]]:
    balances = {each.code.casefold(): each.code for each in Balance.objects.filter(lab=lab)}
    items: dict[str, list[Entry]] = {}
    objections = []
    for logged in log.weighings:
        try:
            at = interview.moment_of(logged)
        except ValueError as error:
            objections.append((logged.row, str(error)))
            continue
        if at:
            balance = dict(logged.conditions).get("balance", "")
            balance = balances.setdefault(balance.casefold(), balance)
            code = logged.item.upper()
            items.setdefault(code, []).append(Entry(logged, code, at, balance))
    return items, objections


def _media(
    lab: Organisation, codes: Sequence[str], plan: Plan
) -> list[tuple[Medium, list[Weighing]]]:
    found = Medium.objects.filter(lab=lab, code__in=codes).select_related("container__programme")
    stored = [(each, list(each.weighings.all())) for each in found.prefetch_related("weighings")]
    return stored + [
        (Medium(lab=lab, code=code, kind=plan.new_kinds[code], method_id=plan.method_id), [])
        for code in codes
        if code in plan.new_kinds
    ]


def _fresh(
    entries: list[Entry], stored: list[Weighing], zone: ZoneInfo, fates: dict[int, str]
) -> list[Entry]:
    """The entries that are not yet in the book. A voided weighing counts as being in it."""
    unclaimed: dict[tuple[str, object], list[Weighing]] = {}
    for weighing in stored:
        unclaimed.setdefault((weighing.stage, Quantity.parse(weighing.mass).si), []).append(
            weighing
        )
    fresh, seen = [], set()
    for entry in sorted(entries, key=lambda each: (not each.timed, each.logged.at is None)):
        logged = entry.logged
        reading = (logged.stage, logged.mass.si)
        alike = unclaimed.get(reading, [])
        if entry.timed and (reading, entry.at) in seen:
            fates.setdefault(logged.row, REPEAT)
        elif twin := next((each for each in alike if _same_time(entry, each, zone)), None):
            alike.remove(twin)
            fates.setdefault(logged.row, KNOWN)
        else:
            fresh.append(entry)
            fates[logged.row] = NEW
        seen.add((reading, entry.at))
    return sorted(fresh, key=lambda each: each.logged.row)


def _same_time(entry: Entry, stored: Weighing, zone: ZoneInfo) -> bool:
    """Compares only as much of the time as the log gives. The user's answers may vary."""
    if not entry.timed:
        return entry.logged.at in (None, stored.at.astimezone(zone).date())
    # Saving a log again from a spreadsheet often drops its seconds.
    to_minute = [moment.replace(second=0, microsecond=0) for moment in (entry.at, stored.at)]
    return entry.at == stored.at or entry.at == to_minute[1] or stored.at == to_minute[0]


def _by_row(findings: list[Finding]) -> list[str]:
    return abridged([f"Row {row}: {sentence}" for row, sentence in sorted(set(findings))])
