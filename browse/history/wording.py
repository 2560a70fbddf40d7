"""Stored changes in the words of the forms. Whatever is not recognised is shown as stored."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from operator import attrgetter
from typing import Any
from zoneinfo import ZoneInfo

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils.text import capfirst

from core.days import show_day
from core.models import Change
from core.spelling import spelled
from labweights.forms.stock import Dryings
from methods.schema.containers import BenchConditions, Sample
from methods.schema.inputs import Choice, Group, Input, Moment, Table
from methods.schema.section import Section, declared, nested
from methods.schema.testfile import MeasuredSite, Plan
from projects.models import Programme

_PART = re.compile(r"\[([0-9]+)\]|([^.\[]+)")
_SECTIONS: dict[tuple[str, str], type[Section]] = {
    ("projects.source", "site"): MeasuredSite,
    ("projects.source", "requirements"): Plan,
    ("projects.stacktest", "site"): MeasuredSite,
    ("labweights.container", "sample"): Sample,
    ("labweights.medium", "drying"): Dryings,
    ("labweights.session", "conditions"): BenchConditions,
}
# Documents whose inputs depend on the record that holds them.
_OWN_SECTIONS = {
    ("runs.run", "sheet"): "test.method.run",
    ("projects.stacktest", "plan"): "method.plan",
    ("equipment.calibration", "readings"): "worksheet.readings",
}


@dataclass(frozen=True)
class Difference:
    name: str
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    change: Change
    differences: list[Difference]


def in_words(changes: Sequence[Change], zone: ZoneInfo) -> list[Entry]:
    wording = _Wording(changes, zone)
    return [
        Entry(change, [wording.of(change, *each) for each in change.differences])
        for change in changes
    ]


class _Wording:
    def __init__(self, changes: Sequence[Change], zone: ZoneInfo) -> None:
        self.zone = zone
        wanted: dict[Any, set[str]] = defaultdict(set)
        for change in changes:
            for path, *values in change.differences:
                if (field := _field_of(change, path)) is None:
                    continue
                if field.related_model:
                    wanted[field.related_model].update(filter(str.isdecimal, values))
                elif _place_of(field) in _OWN_SECTIONS:
                    wanted[field.model].add(change.record.partition(":")[2])
        self.records: dict[tuple[Any, str], models.Model] = {
            (model, str(record.pk)): record
            for model, pks in wanted.items()
            for record in model._base_manager.select_related().filter(pk__in=pks)
        }

    def of(self, change: Change, path: str, before: str, after: str) -> Difference:
        field = _field_of(change, path)
        parts = [int(index) if index else key for index, key in _PART.findall(path)]
        spec: Input | None = None
        if field is None:
            names, _ = _names(None, parts)
        elif section := self._section_of(change, field):
            names, spec = _names(section, parts[1:])
        else:
            names = [str(field.verbose_name).removesuffix(" id"), *_names(None, parts[1:])[0]]
        name = spelled(str(capfirst(" › ".join(names))))
        return Difference(name, *(self._value(field, spec, each) for each in (before, after)))

    def _section_of(self, change: Change, field: Any) -> type[Section] | None:
        record = self.records.get((field.model, change.record.partition(":")[2]))
        if record and (route := _OWN_SECTIONS.get(_place_of(field))):
            section: type[Section] = attrgetter(route)(record)
            return section
        return _SECTIONS.get(_place_of(field))

    def _value(self, field: Any, spec: Input | None, text: str) -> str:
        if field is None or not text:
            return text
        if isinstance(spec, Choice):
            return spec.options.get(text, text)
        if isinstance(spec, Moment) or isinstance(field, models.DateTimeField):
            with suppress(ValueError):
                moment = datetime.fromisoformat(text).astimezone(self.zone)
                return f"{show_day(moment)} {moment:%H:%M:%S %Z}"
        if isinstance(field, models.DateField):
            with suppress(ValueError):
                return show_day(date.fromisoformat(text))
        if isinstance(field, models.BooleanField):
            return "yes" if text == "True" else "no"
        if field.related_model:
            record = self.records.get((field.related_model, text))
            # A lab knows a programme by its job number: the title may name the client.
            if isinstance(record, Programme):
                return f"Job {record.code}"
            return str(record or f"No. {text}, since removed")
        return {str(key): str(label) for key, label in field.flatchoices}.get(text, text)


def _field_of(change: Change, path: str) -> Any:
    with suppress(LookupError, FieldDoesNotExist):
        model = apps.get_model(change.record.partition(":")[0])
        return model._meta.get_field(re.split(r"[.\[]", path)[0])
    return None


def _place_of(field: Any) -> tuple[str, str]:
    return field.model._meta.label_lower, field.name


def _names(
    section: type[Section] | None, parts: Iterable[str | int]
) -> tuple[list[str], Input | None]:
    names: list[str] = []
    spec: Input | None = None
    for part in parts:
        if isinstance(part, int):
            names.append(f"row {part + 1}" if isinstance(spec, Table) else f"no. {part + 1}")
            continue
        spec = declared(section).get(part) if section else None
        names.append(spec.label if spec else part.replace("_", " "))
        section = nested(section, part) if section and isinstance(spec, Group | Table) else None
    return list(filter(None, names)), spec
