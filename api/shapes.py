"""The keys and types of what is sent and answered. The rules are in the pages' forms."""

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from difflib import get_close_matches
from typing import Any

from django.db.models import Model, QuerySet
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from accounts.models import User
from methods.quantities.units import Quantity
from methods.schema import inputs
from methods.schema.equipment import Day as DayInput

Json = dict[str, Any]
AnyField = serializers.Field[Any, Any, Any, Any]
Fields = Mapping[str, AnyField]

LARGEST_ID = 10**15

_JSON_TYPES: tuple[tuple[type, type, str], ...] = (
    (serializers.CharField, str, "a string"),
    (serializers.IntegerField, int, "a whole number"),
    (serializers.BooleanField, bool, "true or false"),
    (serializers.ListField, list, "a list"),
)


class Shape(serializers.Serializer[Any]):
    """A serializer that refuses unknown keys, as a misspelt one would silently lose a reading."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise ValidationError({"non_field_errors": ["Expected an object, in braces."]})
        faults = {name: [fault] for name in data if (fault := self._fault_in(name, data[name]))}
        if faults:
            raise ValidationError(faults)
        return super().to_internal_value(data)

    def _fault_in(self, name: str, value: object) -> str:
        if name not in self.fields:
            near = get_close_matches(name[:100], list(self.fields), n=1)
            return "This key cannot be sent here." + (f" Did you mean “{near[0]}”?" if near else "")
        return _wrong_type(self.fields[name], value)


def _wrong_type(field: AnyField, value: object) -> str:
    if isinstance(field, serializers.ChoiceField) and value is not None:
        wanted = type(next(iter(field.choices)))
        return "" if type(value) is wanted else "This is not one of the choices."
    for sort, json_type, words in _JSON_TYPES:
        if isinstance(field, sort) and value is not None and type(value) is not json_type:
            return f"Expected {words}."
    if isinstance(field, serializers.ListField | serializers.DictField):
        items = value.values() if isinstance(value, dict) else value
        if isinstance(items, Iterable):
            return next(filter(None, (_wrong_type(field.child, each) for each in items)), "")
    return ""


def shape(name: str, /, **fields: AnyField) -> type[Shape]:
    return type(name, (Shape,), {"__doc__": "", **fields})


def columns(model: type[Model], *names: str) -> dict[str, AnyField]:
    """Fields with the types, lengths and choices of a model's columns."""
    meta = type("Meta", (), {"model": model, "fields": names})
    built: serializers.ModelSerializer[Any] = type(
        "Columns", (serializers.ModelSerializer,), {"Meta": meta}
    )()
    return built.get_fields()


def _optional(field: Any) -> AnyField:
    unbound = copy.deepcopy(field)  # a list's child can belong to one list only
    unbound._kwargs["required"] = False
    twin: AnyField = copy.deepcopy(unbound)
    return twin


@dataclass(frozen=True)
class Shapes:
    """A record as it is answered, as it is created, and as it is changed."""

    shown: type[Shape]
    new: type[Shape]
    change: type[Shape]


def shapes(name: str, *, fixed: Fields, editable: Fields, derived: Fields) -> Shapes:
    """`fixed` keys are sent only at creation, and `derived` ones never."""
    optional = {key: _optional(field) for key, field in editable.items()}
    return Shapes(
        shape(name, id=whole(), version=version(), **fixed, **editable, **derived),
        shape(f"New{name}", **fixed, **editable),
        shape(f"{name}Change", version=version(), **optional),
    )


def fill(answer: type[Shape], record: object = None, /, **given: Any) -> Json:
    """Builds an answer, taking each key from `given` or else `record`. Relations become IDs."""

    def value_of(name: str) -> Any:
        if name in given:
            return given[name]
        return (
            record.serializable_value(name) if isinstance(record, Model) else getattr(record, name)
        )

    return {
        name: None if (value := value_of(name)) is None else field.to_representation(value)
        for name, field in answer._declared_fields.items()
    }


def text(help_text: str | None = None, /, **options: Any) -> serializers.CharField:
    return serializers.CharField(help_text=help_text, **options)


def note(help_text: str | None = None, /, **options: Any) -> serializers.CharField:
    """Text that may be left out, or be empty."""
    return text(help_text, required=False, allow_blank=True, **options)


def whole(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(**options)


def version() -> serializers.IntegerField:
    return whole(min_value=0, help_text="Goes up with every change. Send the one that you read.")


def archived() -> Fields:
    return {"archived_at": Moment(allow_null=True, help_text="If set, lists leave it out.")}


def flag(help_text: str | None = None, /, **options: Any) -> serializers.BooleanField:
    return serializers.BooleanField(help_text=help_text, **options)


def one_of(choices: Iterable[Any], **options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(list(choices), **options)


def many(child: AnyField, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=child, **options)


def document(help_text: str, /, **options: Any) -> serializers.DictField:
    """A part of the test file, whose keys depend on the method."""
    return serializers.DictField(help_text=help_text, **options)


class Reference(serializers.IntegerField):
    """The ID of a record. One that the user cannot see is refused as one that does not exist."""

    def __init__(self, visible_to: Callable[[User], QuerySet[Any]], **options: Any) -> None:
        super().__init__(**options)
        self.visible_to = visible_to

    def to_internal_value(self, data: Any) -> Any:
        records = self.visible_to(self.context["user"])
        if not 0 < data <= LARGEST_ID or (record := records.filter(pk=data).first()) is None:
            raise ValidationError("There is no such record, or you cannot see it.")
        return record


class Reading(serializers.CharField):
    """A quantity, which must state its unit: unlike a page, the API shows no default."""

    def to_internal_value(self, data: Any) -> str:
        typed = super().to_internal_value(data)
        try:
            bare = not Quantity.parse(typed).unit_text
        except ValueError:
            return typed  # the form says what is wrong with it, or reads it as a balance's line
        if bare:
            raise ValidationError(f"“{typed}” has no unit.")
        return typed


def _read(spec: inputs.Scalar, value: object) -> Any:
    try:
        return spec.read(value)
    except ValueError as error:
        raise ValidationError(str(error)) from None


class Moment(serializers.DateTimeField):
    """A time, which must state its offset. DRF would otherwise take it as UTC."""

    def to_internal_value(self, value: Any) -> datetime:
        moment: datetime = _read(inputs.Moment("Time"), value)
        return moment.astimezone(UTC)


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day: date = _read(DayInput("Date"), value)
        return day


PROBLEM = shape(
    "Problem",
    field=text("Its path, such as `sheet.points[3].dp`. Empty if it is about the whole."),
    message=text(),
)
ERROR = shape(
    "Error",
    detail=text("For a person to read."),
    code=text("For a program to act on."),
    errors=many(PROBLEM()),
)
REASON = shape("Reason", reason=text(max_length=2000))


def doubts() -> serializers.ListField:
    return many(PROBLEM(), help_text="Readings that were saved but look unusual. Check them.")
