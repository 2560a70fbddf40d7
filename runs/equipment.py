"""Copies to a field sheet the calibrations that held for its equipment on the run's date."""

import copy
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any

from equipment.models import POST_TEST_FACTOR, Calibration, Item
from equipment.standing import checks_of, has_failed
from methods.quantities.units import Quantity
from methods.schema.inputs import Measure, Scalar
from methods.schema.section import Section, declared, nested
from runs.models import Run

Document = dict[str, Any]

METER_CHECKS = (
    POST_TEST_FACTOR,
    "calibration.field_check_volume",
    "calibration.field_check_temperature",
    "calibration.field_check_pressure",
    "calibration.meter_box_leak_check",
)


def day_of(run: Run) -> date | None:
    start = run.sheet.get("start")
    return datetime.fromisoformat(start).astimezone(run.test.zone).date() if start else None


def input_at(run: Run, key: str) -> Scalar | None:
    """The input with this dotted key, if the run's form asks for it."""
    section: type[Section] = run.test.method.run
    *groups, last = key.split(".")
    for name in (*groups, last):
        spec = declared(section).get(name)
        if spec is None or spec.managed or (spec.when and not spec.when.holds(run.test.choices)):
            return None
        if name in groups:
            section = nested(section, name)
    return spec if isinstance(spec, Scalar) else None


def value_at(sheet: Document, key: str) -> Any:
    group, _, name = key.rpartition(".")
    return (sheet.get(group, {}) if group else sheet).get(name)


def set_value(sheet: Document, key: str, value: str | None) -> None:
    group, _, name = key.rpartition(".")
    holder = sheet.setdefault(group, {}) if group else sheet
    holder[name] = value
    if value is None:
        del holder[name]
    if group and not holder:
        del sheet[group]


def meaning_of(run: Run, key: str, value: object) -> str:
    """Equal for two values of an input that say the same, such as 0.25 in and 0.250 in."""
    if value is not None and isinstance(input_at(run, key), Measure):
        return str(Quantity.parse(str(value)).si)
    return str(value or "")


def copied_to(sheet: Document) -> dict[str, str]:
    """What the register gave the sheet, by dotted key."""
    records = sheet.get("equipment", [])
    return {each["input"]: each["value"] for used in records for each in used.get("copied", [])}


def field_checks(meter: Item, day: date) -> list[Calibration]:
    calibration = meter.calibration_on(day)
    checks = checks_of(calibration) if calibration else []
    return [each for each in checks if each.worksheet.stage == "field" and each.day <= day]


def post_test_checks(meter: Item, day: date) -> list[Calibration]:
    """Checks of the run's calibration made since the run, and the next full calibration."""
    calibration = meter.calibration_on(day)
    if calibration is None:
        return []
    checks = [c for c in checks_of(calibration) if POST_TEST_FACTOR in c.factors and c.day >= day]
    later = [c for c in meter.standing() if c.day > day and c.passed and not c.is_check]
    return checks + later[:1]


def post_test_factor(check: Calibration) -> str:
    factor: str = check.factors.get(POST_TEST_FACTOR) or check.factors["meter_factor"]
    return factor


def equipped(
    run: Run,
    day: date,
    items: Sequence[Item],
    field_check: Calibration | None = None,
    post_test: Calibration | None = None,
) -> Document:
    """The run's sheet with these items, in place of what an earlier choice had put there."""
    sheet: Document = copy.deepcopy(run.sheet)
    for earlier in sheet.pop("equipment", []):
        for copied in earlier.get("copied", []):
            if (
                input_at(run, copied["input"])
                and value_at(sheet, copied["input"]) == copied["value"]
            ):
                set_value(sheet, copied["input"], None)
    named = run.sheet.get("meter_id")
    if named and any(item.sort == "meter_box" and item.code != named for item in items):
        for key in METER_CHECKS:
            set_value(sheet, key, None)
    records = {item: _record(item, day) for item in items}
    offers = {item: _offer(item, day, run) for item in items}
    for item in items:
        if field_check and field_check.item_id == item.pk:
            offers[item] |= field_check.factors
            records[item]["field_checked"] = str(field_check.day)
        if post_test and post_test.item_id == item.pk:
            offers[item][POST_TEST_FACTOR] = post_test_factor(post_test)
            records[item]["post_checked"] = str(post_test.day)
    for key, item in _sources(offers).items():
        if input_at(run, key):
            set_value(sheet, key, offers[item][key])
            records[item].setdefault("copied", []).append(
                {"input": key, "value": offers[item][key]}
            )
    return sheet | ({"equipment": list(records.values())} if records else {})


def _record(item: Item, day: date) -> Document:
    record = {"type": item.sort, "id": item.code, "chosen_for": str(day), "result": "none"}
    if calibration := item.calibration_on(day):
        worksheet = calibration.worksheet
        record["result"] = "fail" if has_failed(calibration, day) else "pass"
        record["procedure"] = ", ".join(filter(None, (worksheet.title, worksheet.clause)))
        record["calibrated"] = str(calibration.day)
        if calibration.due:
            record["due"] = str(calibration.due)
    return record


def _offer(item: Item, day: date, run: Run) -> dict[str, str]:
    offer = {"meter_id": item.code} if item.sort == "meter_box" else {}
    calibration = item.calibration_on(day)
    if calibration is None or has_failed(calibration, day):
        return offer
    if calibration.worksheet.months == 0 and calibration.day != day:
        return offer  # a daily check from another day must not pass for today's
    if key := calibration.worksheet.dated_as:
        offer[key] = datetime.combine(calibration.day, time(), run.test.zone).isoformat()
    return offer | dict(sorted(calibration.factors.items()))


def _sources(offers: dict[Item, dict[str, str]]) -> dict[str, Item]:
    """Picks the item that supplies each input.

    Among sensors, the worst error and oldest date win.
    """
    worst_first = sorted(offers, key=lambda item: -_error(offers[item]))
    sources: dict[str, Item] = {}
    for item in worst_first:
        for key, value in offers[item].items():
            held = sources.setdefault(key, item)
            if key.startswith("calibration.") and key.endswith("_at") and value < offers[held][key]:
                sources[key] = item
    return sources


def _error(offer: dict[str, str]) -> float:
    def number(key: str) -> float:
        return float(Quantity.parse(offer[key]).si)

    if "calibration.sensor_reading" in offer:
        return abs(number("calibration.sensor_reading") - number("calibration.sensor_reference"))
    return max((abs(number(key)) for key in offer if key.endswith("_error")), default=0)
