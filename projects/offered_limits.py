"""The limits with which a test's form opens, and what becomes of them when it is saved."""

from dataclasses import dataclass, field

from projects.models import Source, StackTest
from projects.requirements import requirements_in, share_of, with_requirements
from projects.site_data import Document


@dataclass(frozen=True)
class Offer:
    """`last_test` is where they are from, if the source keeps none."""

    source: Source | None = None
    requirements: Document = field(default_factory=dict)
    last_test: StackTest | None = None


def offer_for(test: StackTest, asked_for: str) -> Offer:
    """Among several sources none is presumed, unless `asked_for` is the key of one."""
    if test.pk:
        return Offer(test.source, requirements_in(test.plan))
    sources = list(test.programme.facility.sources.all())
    source = next((each for each in sources if not sources[1:] or str(each.pk) == asked_for), None)
    if source is None:
        return Offer()
    if source.requirements or (last := source.last_test_with_limits) is None:
        return Offer(source, share_of(test.method, source.requirements))
    return Offer(source, share_of(test.method, last.plan), last)


def plan_to_save(test: StackTest, offer: Offer, shown: Document, typed: Document) -> Document:
    """Limits that were shown for another source, and left as they were, give way to its own."""
    untouched = requirements_in(typed) == requirements_in(shown)
    if test.source == offer.source or not untouched or (test.pk and not test.source.requirements):
        return typed
    return with_requirements(typed, share_of(test.method, test.source.requirements))


def keep_with_source(test: StackTest) -> None:
    """Only for a source that keeps none. Tests that have runs or limits stay as they are."""
    source = Source.objects.filter(pk=test.source_id).first()
    if source and not source.requirements and test.plan.get("limits"):
        source.requirements = requirements_in(test.plan)
        source.save(taken_by=[test.pk])
