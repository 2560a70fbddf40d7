"""A check that is typed on one sheet is copied to the other runs that it serves.

Each sheet stays whole in itself, so a test file needs nothing else to be calculated. A run's
`origins` say which of its values are such copies. Those follow the sheet that they came from, and
a run's own values are never replaced.
"""

import copy
from collections.abc import Iterator, Sequence
from typing import Any

from methods.shared.train.series import SERIES_CHECKS, SeriesCheck
from runs.equipment import copied_to, day_of, input_at, meaning_of, set_value, value_at
from runs.models import Run

Document = dict[str, Any]


def checks_of(run: Run) -> list[SeriesCheck]:
    return [each for each in SERIES_CHECKS if input_at(run, each.inputs[0])]


def save_with_checks(run: Run, *, to_empty_sheets: bool = True) -> list[str]:
    """Saves the run, and says which other runs took a check from it. Call it in a transaction.

    An empty sheet takes a check only when that check, or the sheet's own equipment, has just
    changed. So an edit of something else leaves an older test's results as they were.
    """
    run.guard()
    stored = {each.pk: each for each in run.test.runs.all()}
    before = stored.get(run.pk)
    runs = list((stored | {run.pk: run}).values())
    for check in checks_of(run) if to_empty_sheets else ():
        moved = before is None or _equipment(before, check) != _equipment(run, check)
        if moved or _borrowed(run, check):
            _take(run, check, runs)
    run.save()
    told, others = [], [each for each in runs if each is not run]
    for check in checks_of(run):
        is_news = before is None or _offered(before, check) != _offered(run, check)
        takers = []
        for other in others:
            was = other.sheet
            if _borrowed(other, check) or (
                is_news and to_empty_sheets and _lender(other, check, runs) is run
            ):
                _take(other, check, runs)
            if other.sheet != was:
                takers.append(other.label)
        if takers:
            told.append(f"The {check.title} also changed on run {', '.join(takers)}.")
    for other in others:
        other.save()
    return told


def hints_for(run: Run) -> Iterator[tuple[str, str]]:
    """For the first box of each check: where its values are from, or how far they would reach."""
    runs = list(({each.pk: each for each in run.test.runs.all()} | {run.pk: run}).values())
    for check in checks_of(run):
        key = check.inputs[0]
        if _borrowed(run, check):
            source = run.origins["checks"][check.id]["name"]
            yield key, f"From {source}. Mend it there, or type this run's own here."
        elif run.pk is None and not value_at(run.sheet, key) and _lender(run, check, runs):
            yield key, "Leave empty: an earlier run's serves, with the same equipment."
        elif check.holds_for == "day":
            yield key, "Once a day. It serves the test's other runs of that day."
        else:
            yield key, "Once. It serves each run with the same equipment."


def _equipment(run: Run, check: SeriesCheck) -> list[str] | None:
    """Equal for two runs that one check can serve. None if that cannot be told yet."""
    named = [each["id"] for each in run.sheet.get("equipment", []) if each["type"] == check.sort]
    marks = [meaning_of(run, key, value_at(run.sheet, key)) for key in check.known_by]
    if check.holds_for == "day":
        marks.append(str(day_of(run) or ""))
    return [*marks, *sorted(named)] if check.holds_for == "series" or all(marks) else None


def _borrowed(run: Run, check: SeriesCheck) -> Document:
    """The values that were copied here, unless someone has since typed over any of them."""
    values: Document = run.origins.get("checks", {}).get(check.id, {}).get("values", {})
    return values if all(value_at(run.sheet, key) == values[key] for key in values) else {}


def _own(run: Run, check: SeriesCheck) -> Document:
    values = {key: value_at(run.sheet, key) for key in check.inputs}
    if _borrowed(run, check) or not all(values.values()):
        return {}
    for key, otherwise in check.conditions.items():
        if value := value_at(run.sheet, key) or value_at(run.sheet, otherwise):
            values[key] = value
    return values


def _offered(run: Run, check: SeriesCheck) -> tuple[Document, list[str] | None]:
    return _own(run, check), _equipment(run, check)


def _from_register(run: Run, check: SeriesCheck) -> bool:
    copied = copied_to(run.sheet)
    return all(key in copied and copied[key] == value_at(run.sheet, key) for key in check.inputs)


def _lender(run: Run, check: SeriesCheck, runs: Sequence[Run]) -> Run | None:
    """The nearest earlier run with its own check of this equipment, or else the next later one."""
    if (equipment := _equipment(run, check)) is None:
        return None
    place = next(index for index, each in enumerate(runs) if each is run)
    nearest = [*reversed(runs[:place]), *runs[place + 1 :]]
    able = [each for each in nearest if _own(each, check) and _equipment(each, check) == equipment]
    if check.sort == "temperature_sensor":
        # The check of this series outranks whatever the register held before it.
        able = [each for each in able if not _from_register(each, check)]
    if not able and check.holds_for == "item" and run.test.repeats:
        able = [
            each
            for each in run.test.repeats.runs.reverse()
            if all(value_at(each.sheet, key) for key in check.inputs)
            and _equipment(each, check) == equipment
        ]
    return next(iter(able), None)


def _take(run: Run, check: SeriesCheck, runs: Sequence[Run]) -> None:
    lender, borrowed = _lender(run, check, runs), _borrowed(run, check)
    notes = dict(run.origins.get("checks", {}))
    note = notes.pop(check.id, {})
    orphaned = borrowed and not lender and all(each.pk != note["run"] for each in runs)
    if orphaned and note["for"] == _equipment(run, check):
        return  # the run that it came from was removed, but the check was still made
    sheet = copy.deepcopy(run.sheet)
    replaced = check.sort == "temperature_sensor" and lender and _from_register(run, check)
    for key in check.inputs if replaced else borrowed:
        set_value(sheet, key, None)
    if lender:
        values = _own(lender, check) or {key: value_at(lender.sheet, key) for key in check.inputs}
        held = {key: value for key in values if (value := value_at(sheet, key))}
        agrees = all(
            meaning_of(run, key, value) == meaning_of(run, key, values[key])
            for key, value in held.items()
        )
        if agrees and not held.keys() >= set(check.inputs):
            taken = {key: value for key, value in values.items() if key not in held}
            for key, value in taken.items():
                set_value(sheet, key, value)
            ours = lender.test_id == run.test_id
            notes[check.id] = {
                "run": lender.pk,
                "name": f"run {lender.label}{'' if ours else ' of the test that this repeats'}",
                "for": _equipment(run, check),
                "values": taken,
            }
    run.sheet = without_superseded(sheet)
    origins = {key: value for key, value in run.origins.items() if key != "checks"}
    run.origins = origins | ({"checks": notes} if notes else {})


def without_superseded(sheet: Document) -> Document:
    """A check made in the field is a later check, and so no disagreement with the register."""
    if "equipment" not in sheet:
        return sheet
    superseded = {
        key
        for check in SERIES_CHECKS
        if check.sort in ("temperature_sensor", "field_balance")
        and all(value_at(sheet, key) for key in check.inputs)
        and any(
            value_at(sheet, key) != value
            for key, value in copied_to(sheet).items()
            if key in check.inputs
        )
        for key in check.inputs
    }
    records = copy.deepcopy(sheet["equipment"])
    for record in records:
        if "copied" in record:
            record["copied"] = [c for c in record["copied"] if c["input"] not in superseded]
    return sheet | {"equipment": records}
