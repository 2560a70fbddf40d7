"""What a test copies from its source and facility, and how it takes in a change to those."""

from collections.abc import Iterator, Mapping
from typing import Any

from methods.schema.inputs import Scalar
from methods.schema.section import declared
from methods.schema.site import FUELS, Fuel, Stack

Document = dict[str, Any]

# The fields of a source that a test copies into its `particulars`.
SOURCE_FACTS = ("name", "unit_id", "scc", "description", "fuel", "controls", "permitted_rate")
_SHAPE = ("diameter", "width", "depth", "area")
_LAYOUT = ("diameters_after_disturbance", "diameters_before_disturbance", "minimum_points")


def with_change(held: Mapping[str, Any], before: Document, after: Document) -> Document:
    """Applies only what differs between `before` and `after`, so a declined change stays out."""
    changed = {key: after.get(key) for key in before | after if before.get(key) != after.get(key)}
    return {key: value for key, value in {**held, **changed}.items() if value is not None}


def site_with_change(held: Document, before: Document, after: Document) -> Document:
    """Applies a change. A duct's shape and a fuel are each taken whole, to stay consistent."""
    own, old, new = (each.get("stack", {}) for each in (held, before, after))
    if any(old.get(key) != new.get(key) for key in _SHAPE):
        own, old = ({k: v for k, v in each.items() if k not in _SHAPE} for each in (own, old))
    site = with_change(held, before, after) | {"stack": with_change(own, old, new)}
    return {key: part for key, part in site.items() if part}


def site_in_words(site: Document) -> Iterator[tuple[str, str]]:
    for section, key in ((Stack, "stack"), (Fuel, "fuel")):
        for name, value in site.get(key, {}).items():
            spec = declared(section)[name]
            if isinstance(spec, Scalar):
                yield spec.label, str(getattr(spec, "options", {}).get(value, value))
            else:
                yield spec.label, "; ".join(map(_fuel_in_words, value))


def _fuel_in_words(fuel: Document) -> str:
    name = [FUELS[fuel["type"]][0]] if "type" in fuel else []
    return ", ".join(name + [str(fuel[key]) for key in ("fd", "fc", "share") if key in fuel])


def same_duct(one: Document, other: Document) -> bool:
    """Whether points that were laid out for one site would serve the other."""
    stacks = [Stack.load(each.get("stack", {})) for each in (one, other)]
    # A plan gives these to its test alone, so one side may lack what is still true.
    stated = (name for name in _LAYOUT if all(getattr(each, name).known for each in stacks))
    first, second = stacks
    return all(
        getattr(first, name).value == getattr(second, name).value for name in (*_SHAPE, *stated)
    )
