"""A programme's repeat: all that was settled beforehand, and nothing that was measured or met."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from equipment.models import Item
from projects.differences import Difference, differences, differences_from_source
from projects.models import Programme, StackTest
from projects.requirements import PARTS, plan_with_change, requirements_in_words, share_of
from projects.site_data import Document, same_duct
from reports.writeups.models import TestWriteUp, WriteUp
from runs.planning.models import SamplingPlan

# A method's other inputs of a whole test, such as a mixing profile, are readings.
_SETTLED = (*PARTS, "options")
_PLANNED = ("ports", "gas", "meter", "targets", "rate", "head", "dilution")
_STANDING_FACTS = (
    *("units", "paper", "regulation", "agency", "crew"),
    *("contact", "contact_telephone", "contact_email"),
)
# The introduction and the discussion quote dates and results.
_STANDING_PASSAGES = ("certification", "process", "location", "methods")


@dataclass(frozen=True)
class Repeat:
    """What one test would be if it were repeated today."""

    earlier: StackTest

    @property
    def possible(self) -> bool:
        return self.earlier.source.archived_at is None

    @cached_property
    def plan(self) -> Document:
        """Limits that were the test's own stay so, unless the source's have changed since."""
        test = self.earlier
        settled = {key: part for key, part in test.plan.items() if key in _SETTLED}
        return plan_with_change(
            test.method, settled, test.source_requirements, test.source.requirements
        )

    @property
    def differences(self) -> list[Difference]:
        limits = (requirements_in_words(each) for each in (self.earlier.plan, self.plan))
        return differences_from_source(self.earlier) + differences(*limits)

    @property
    def rebuilt(self) -> bool:
        return not same_duct(self.earlier.site, self.earlier.source.site)

    @cached_property
    def out_of_service(self) -> list[Item]:
        sheets = (run.sheet for run in self.earlier.runs.all())
        used = set()
        for sheet in sheets:
            used |= {(each["type"], each["id"]) for each in sheet.get("equipment", [])}
            used.add(("meter_box", sheet.get("meter_id", "")))
        items = Item.with_archived.filter(
            firm=self.earlier.programme.firm_id, code__in={code for _, code in used}
        )
        return [each for each in items if (each.sort, each.code) in used and not each.available]

    @property
    def remarks(self) -> list[str]:
        test, found = self.earlier, []
        if self.rebuilt:
            found.append(
                "The duct is not as it was, so its ports and points must be laid out again."
            )
        if "mean_null_angle" in test.source.site.get("stack", {}):
            found.append("The source's null angle is from an earlier check for cyclonic flow.")
        elif "mean_null_angle" in test.site.get("stack", {}):
            found.append("The null angle was a reading, so check for cyclonic flow again.")
        kept = share_of(test.method, test.source.requirements)
        if kept and requirements_in_words(kept) != requirements_in_words(self.plan):
            found.append("It keeps limits or terms of its own, which are not the source's.")
        found += (
            f"{each} was used then, and is {'archived' if each.archived_at else 'retired'} now."
            for each in self.out_of_service
        )
        return found

    def planned(self) -> Document:
        """The sampling plan, less its readings and whatever was chosen from them.

        The instruments' factors are left out too: the plan takes today's from the set-up.
        """
        stored = SamplingPlan.of(self.earlier).inputs
        inputs = {key: stored[key] for key in _PLANNED if key in stored}
        for part in ("meter", "head"):
            inputs[part] = _only(inputs.get(part), "temperature")
        if self.rebuilt:
            inputs.pop("ports", None)
        return {key: part for key, part in inputs.items() if part}


def _only(document: Document | None, *keys: str) -> Document:
    return {key: value for key, value in (document or {}).items() if key in keys}


def repeat_into(programme: Programme, earlier: Programme, repeats: Sequence[Repeat]) -> list[str]:
    """Call it in the transaction that saved `programme`. Returns what could not be kept."""
    copies = {each.earlier.pk: _copy_test(programme, each) for each in repeats}
    lost = [
        remark
        for each in repeats
        for remark in _link(copies[each.earlier.pk], each.earlier, copies)
    ]
    _copy_writeup(programme, earlier)
    return lost


def _copy_test(programme: Programme, repeat: Repeat) -> StackTest:
    earlier = repeat.earlier
    test = StackTest.objects.create(
        programme=programme,
        source=earlier.source,
        method_id=earlier.method_id,
        condition=earlier.condition,
        units=earlier.units,
        plan=repeat.plan,
        repeats=earlier,
    )
    inputs, kit = repeat.planned(), SamplingPlan.of(earlier).equipment
    if inputs or kit:
        SamplingPlan.objects.create(test=test, inputs=inputs, equipment=kit)
    if written := TestWriteUp.objects.filter(test=earlier).first():
        details = _only(written.details, *(each.key for each in written.asked if each.standing))
        wording = _only(written.wording, *_STANDING_PASSAGES)
        if details or wording:
            TestWriteUp.objects.create(test=test, details=details, wording=wording)
    return test


def _link(test: StackTest, earlier: StackTest, copies: dict[int, StackTest]) -> list[str]:
    lost = []
    test.inlet = copies.get(earlier.inlet_id or 0)
    if earlier.inlet and test.inlet is None:
        lost.append(f"{test} has no inlet test, as {earlier.inlet} was not repeated.")
    if any(each.stack_count > 1 for each in test.method.plan.load(test.plan).limits):
        test.other_stacks = [copies[pk].pk for pk in earlier.other_stacks if pk in copies]
        if len(test.other_stacks) < len(earlier.other_stacks):
            lost.append(f"The total of {test} lacks a stack whose test was not repeated.")
    elif earlier.other_stacks:
        lost.append(f"{test} adds no other stacks, as none of its limits is on a total now.")
    test.save()
    return lost


def _copy_writeup(programme: Programme, earlier: Programme) -> None:
    old, new = WriteUp.of(earlier), WriteUp.of(programme)
    if old.pk is None:
        return
    for name in _STANDING_FACTS:
        setattr(new, name, getattr(old, name))
    if programme.lab_id == earlier.lab_id:
        new.outside_lab = new.outside_lab or old.outside_lab
    new.wording = _only(old.wording, *_STANDING_PASSAGES)
    new.save()
