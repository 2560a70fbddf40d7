"""A source's limits, with their reference conditions and terms, and each test's copy of them."""

from collections.abc import Iterator
from contextlib import suppress

from methods.framework.declaration import Method
from methods.schema.errors import InputError
from methods.schema.permit import Limit, Permit
from methods.schema.results import LIMIT_LABELS
from methods.schema.section import Section, declared
from methods.schema.testfile import Plan, Reference
from projects.site_data import Document, with_change

PARTS = tuple(declared(Plan))


def requirements_in(plan: Document) -> Document:
    return {part: plan[part] for part in PARTS if plan.get(part)}


def share_of(method: Method, requirements: Document) -> Document:
    """Only the limits on results that the method can give."""
    limits = [each for each in requirements.get("limits", []) if each["result"] in method.limitable]
    return requirements_in(requirements | {"limits": limits})


def with_requirements(plan: Document, requirements: Document) -> Document:
    return {key: part for key, part in plan.items() if key not in PARTS} | requirements


def requirements_with_change(held: Document, before: Document, after: Document) -> Document:
    """Each result's limits are taken whole, and so are the reference conditions and the terms."""

    def units_of_change(requirements: Document) -> Document:
        units = {
            key: part for key, part in requirements_in(requirements).items() if key != "limits"
        }
        for limit in requirements.get("limits", []):
            units.setdefault(limit["result"], []).append(limit)
        return units

    merged = with_change(*map(units_of_change, (held, before, after)))
    limits = [each for key, group in merged.items() if key not in PARTS for each in group]
    return requirements_in(merged | {"limits": limits})


def plan_with_change(method: Method, plan: Document, before: Document, after: Document) -> Document:
    """A limit of the test's own keeps the oxygen or carbon dioxide that it is corrected to."""
    old, new = share_of(method, before), share_of(method, after)
    if old == new:
        return plan
    merged = requirements_with_change(plan, old, new)
    held = plan.get("reference", {})
    corrections = {key: held[key] for key in ("oxygen", "carbon_dioxide") if key in held}
    mended = merged | {"reference": corrections | merged.get("reference", {})}
    for each in (merged, mended):
        with suppress(InputError):
            method.plan.load(changed := with_requirements(plan, each))
            return changed
    return plan


def requirements_in_words(requirements: Document) -> dict[str, str]:
    words: dict[str, str] = {}
    for limit in requirements.get("limits", []):
        terms = (
            text if name in ("value", "citation") else f"{label.lower()}: {text}"
            for name, label, text in _stated(Limit, limit)
            if name != "result"
        )
        label = f"Limit on {LIMIT_LABELS[limit['result']]}"
        words[label] = "; ".join(filter(None, (words.get(label), ", ".join(terms))))
    for section, part in ((Reference, "reference"), (Permit, "permit")):
        words |= {label: text for _, label, text in _stated(section, requirements.get(part, {}))}
    return words


def _stated(section: type[Section], given: Document) -> Iterator[tuple[str, str, str]]:
    for name, spec in declared(section).items():
        if name in given:
            yield name, spec.label, str(getattr(spec, "options", {}).get(given[name], given[name]))
