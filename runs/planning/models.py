from django.db import models
from django.urls import reverse

from core.history import Tracked
from projects.models import StackTest


class SamplingPlan(Tracked):
    """Holds what was typed. It is reached through its test, and worked afresh for each page."""

    test = models.OneToOneField(StackTest, models.CASCADE, related_name="+")
    inputs = models.JSONField(
        default=dict, help_text="As `methods.schema.plan_inputs` declares them."
    )
    equipment = models.JSONField(default=list, help_text="The IDs of the kit that was chosen.")

    def __str__(self) -> str:
        return "Sampling plan"

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.test_id])

    @classmethod
    def of(cls, test: StackTest) -> "SamplingPlan":
        plan = cls.objects.filter(test=test).first() or cls()
        plan.test = test
        return plan

    @property
    def copied_from(self) -> StackTest | None:
        """The test whose plan it began as, until it has a traverse of its own."""
        earlier = self.test.repeats
        read = any(set(row) != {"id"} for row in self.inputs.get("traverse", []))
        copied = self.pk and earlier and SamplingPlan.objects.filter(test=earlier).exists()
        return earlier if copied and not read else None

    @property
    def parent(self) -> StackTest:
        return self.test

    @property
    def history_subject(self) -> StackTest:
        return self.test

    @property
    def edit_url(self) -> str:
        return reverse("plan-edit", args=[self.test_id])

    def guard(self) -> None:
        self.test.guard()
