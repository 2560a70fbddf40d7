"""Copies rows in bulk, by INSERT alone, to make years of work out of a few real programmes."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.models import Case, F, Max, Q, Value, When
from django.db.models.functions import Cast, Concat, Right, Substr
from django.db.models.lookups import GreaterThan

from accounts.models import Organisation
from core.models import Change, Job
from fluebook.packages import PACKAGES
from labweights.models import Medium
from projects.models import Facility, Programme
from reports.models import Report

Table = type[models.Model]
Marks = dict[Table, int]

_TOLD_APART_BY = {
    Organisation: "name",
    Facility: "name",
    Programme: "code",
    Medium: "code",
    Report: "token",
}


def marks() -> Marks:
    """The last key of each table. Jobs are left out, as finished ones are kept only for days."""
    return {
        table: table._base_manager.aggregate(last=Max("pk"))["last"] or 0
        for table in apps.get_models()
        if table.__module__.partition(".")[0] in PACKAGES
        and isinstance(_key_owner(table)._meta.pk, models.IntegerField)
        and table is not Job
    }


def _key_owner(table: Table) -> Table:
    return table._meta.pk.related_model or table


@dataclass(frozen=True)
class Slice:
    """The rows written between two marks. Their copies point at each other as they do."""

    after: Marks
    until: Marks

    def clone(self, copies: range, tag: str, days_apart: int = 0) -> None:
        """Copy n has `tag` and n added to its names, and is n × `days_apart` older."""
        tables = [table for table in self.after if self._rows(table).exists()]
        shifts = {table: last - self.after[table] for table, last in marks().items()}
        with transaction.atomic(), connection.cursor() as cursor:
            for number in copies:
                copy = _Copy(self.after, shifts, f"-{number}{tag}", timedelta(number * days_apart))
                for table in tables:
                    cursor.execute(*copy.statement(self._rows(table)))
                shifts = {
                    table: shift + self.until[table] - self.after[table]
                    for table, shift in shifts.items()
                }
            for statement in connection.ops.sequence_reset_sql(no_style(), tables):
                cursor.execute(statement)

    def _rows(self, table: Table) -> models.QuerySet[Any]:
        owner = _key_owner(table)
        return table._base_manager.filter(pk__gt=self.after[owner], pk__lte=self.until[owner])


@dataclass(frozen=True)
class _Copy:
    """Each key above its table's mark moves by that table's shift."""

    after: Marks
    shifts: Marks
    suffix: str
    age: timedelta

    def statement(self, rows: models.QuerySet[Any]) -> tuple[str, tuple[Any, ...]]:
        fields = [each for each in rows.model._meta.concrete_fields if not each.generated]
        columns = ", ".join(connection.ops.quote_name(each.column) for each in fields)
        values = rows.order_by("pk").values_list(*map(self._value, fields))
        select, parameters = values.query.sql_with_params()
        return f"INSERT INTO {rows.model._meta.db_table} ({columns}) {select}", parameters

    def _value(self, field: Any) -> Any:
        own = F(field.attname)
        if field.related_model or field.primary_key:
            return self._key(own, field.related_model or field.model)
        if field.model is Change and field.name in ("subject", "record"):
            return self._label(field.name)
        if _TOLD_APART_BY.get(field.model) == field.name:
            return Right(Concat(own, Value(self.suffix)), field.max_length)
        if isinstance(field, models.DateTimeField):
            return own - self.age
        if isinstance(field, models.DateField):
            return Cast(own - self.age, models.DateField())
        return own

    def _key(self, key: Any, table: Table) -> Case:
        moved = When(GreaterThan(key, self.after[table]), key + self.shifts[table])
        return Case(moved, default=key, output_field=models.BigIntegerField())

    def _label(self, name: str) -> Case:
        """History names a record as "runs.run:12"."""
        cases = []
        for table in filter(self.shifts.get, self.shifts):
            prefix = f"{table._meta.label_lower}:"
            key = self._key(Cast(Substr(name, len(prefix) + 1), models.BigIntegerField()), table)
            label = Concat(Value(prefix), Cast(key, models.CharField()))
            cases.append(When(Q(**{f"{name}__startswith": prefix}), label))
        return Case(*cases, default=F(name))
