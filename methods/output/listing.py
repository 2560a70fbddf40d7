"""The readings of a test file as they were typed, laid out for a page or an appendix."""

from collections.abc import Collection, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from methods.equations.expression import Expr, Reading
from methods.framework.declaration import AnyWorkedRun
from methods.output.result import Block, Column, Fact, ListedContainer
from methods.quantities import kinds
from methods.quantities.numbers import rounded
from methods.quantities.units import pretty_unit
from methods.schema.containers import STAGES, Container, Weighing
from methods.schema.equipment import RESULTS, UsedItem
from methods.schema.inputs import Choice, Input, Scalar, Table
from methods.schema.section import Section, declared
from methods.schema.testfile import Run


def local_time(moment: datetime, zone: ZoneInfo) -> str:
    return f"{moment.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def period(run: Run, zone: ZoneInfo) -> str:
    if run.start is None or run.end is None:
        return local_time(run.start, zone) if run.start else ""
    start, end = run.start.astimezone(zone), run.end.astimezone(zone)
    until = f"{end:%H:%M %Z}" if start.date() == end.date() else local_time(end, zone)
    return f"{start:%Y-%m-%d %H:%M} to {until}"


def list_inputs(
    section: Section, zone: ZoneInfo, without: Collection[str] = (), title: str = ""
) -> list[Block]:
    """The section's inputs as blocks of facts and tables. Empty inputs are left out."""
    specs = {
        name: spec
        for name, spec in declared(type(section)).items()
        if not spec.managed and name not in without
    }
    blocks: list[Block] = [{"title": title, "items": _items(section, specs, zone)}]
    for name, spec in specs.items():
        value = getattr(section, name)
        if isinstance(value, Section):
            blocks += list_inputs(value, zone, title=spec.label)
        elif isinstance(spec, Table) and value:
            blocks.append(_table(spec.label, value, section, zone))
    return [block for block in blocks if block.get("items") or block.get("rows")]


def list_equipment(items: Sequence[UsedItem]) -> list[Block]:
    headings = ("Item", "Procedure", "Calibrated", "Good until", "Result", "Yc check", "Post-test")
    rows = [
        [
            str(text or "–")
            for text in (
                item.name,
                item.procedure,
                item.calibrated,
                item.due,
                RESULTS[item.result],
                item.field_checked,
                item.post_checked,
            )
        ]
        for item in items
    ]
    columns: list[Column] = [{"label": heading, "unit": ""} for heading in headings]
    return [{"title": "Equipment", "columns": columns, "rows": rows}] if rows else []


def milligrams(gain: Expr) -> str:
    """To 0.01 mg, or to 1 µg if it was weighed so finely."""
    if gain.value is None:
        return ""
    figure = rounded(kinds.CATCH.unit("metric").from_si(gain.value), decimals=3).removesuffix("0")
    return f"<{figure}" if isinstance(gain, Reading) and gain.less_than else figure


def list_containers(work: AnyWorkedRun, zone: ZoneInfo) -> list[ListedContainer]:
    return [
        {
            "key": key,
            "name": role.label_for(key),
            "gain": milligrams(work.method.gain(role, container)),
            "items": _container_items(container, zone),
            "weighings": _weighings(container, zone),
        }
        for role in work.roles_with_whole
        for key, container in work.run.holding(role).items()
    ]


def _container_items(container: Container, zone: ZoneInfo) -> list[Fact]:
    items = _items(container, declared(Container), zone)
    for stage in STAGES:
        drying = container.drying(stage)
        items += [
            {"label": f"{item['label']} ({stage})", "text": item["text"]}
            for item in _items(drying, declared(type(drying)), zone)
        ]
    return items


def _weighings(container: Container, zone: ZoneInfo) -> list[dict[str, str]]:
    return [
        {"stage": stage}
        | {
            name: as_typed(spec, getattr(each, name), zone)
            for name, spec in declared(Weighing).items()
        }
        for stage in STAGES
        for each in container.series(stage)
    ]


def _items(section: Section, specs: dict[str, Input], zone: ZoneInfo) -> list[Fact]:
    return [
        {"label": spec.label, "text": text}
        for name, spec in specs.items()
        if isinstance(spec, Scalar) and (text := as_typed(spec, getattr(section, name), zone))
    ]


def _table(title: str, rows: Sequence[Section], within: Section, zone: ZoneInfo) -> Block:
    headings: list[Column] = []
    columns = []
    for name, spec in declared(type(rows[0])).items():
        values = [getattr(row, name) for row in rows]
        units = {v.typed.unit_text for v in values if isinstance(v, Reading) and v.typed}
        unit = pretty_unit(units.pop()) if len(units) == 1 else ""
        texts = [as_typed(spec, value, zone).removesuffix(unit).strip() for value in values]
        if any(texts):
            headings.append({"label": spec.heading(vars(within)), "unit": unit})
            columns.append(texts)
    cells = [list(row) for row in zip(*columns, strict=True)]
    return {"title": title, "columns": headings, "rows": cells}


def as_typed(spec: Input, value: object, zone: ZoneInfo) -> str:
    if isinstance(value, Reading):
        return value.typed.pretty if value.typed else ""
    if isinstance(value, datetime):
        return local_time(value, zone)
    if isinstance(spec, Choice) and isinstance(value, str):
        return spec.options[value]
    return "" if value is None else str(value)
