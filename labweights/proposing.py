"""Which of a lab's tared filters and beakers to offer for a job's containers."""

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery

from labweights.models import Container, HandOver, Medium, Weighing
from labweights.models.weighings import COUNTING
from methods.published.registry import METHODS
from projects.models import Programme

_MOST_OFFERED = 500


def ready_for(programme: Programme) -> QuerySet[Medium]:
    """Tared and unused, and neither archived nor issued to another job. Its own come first."""
    steps = HandOver.objects.filter(medium=OuterRef("pk"))
    job = steps.filter(step=HandOver.Step.ISSUED).order_by("-at", "-id").values("programme")
    weighed = Weighing.objects.filter(COUNTING, medium=OuterRef("pk"))
    free = Medium.objects.filter(
        Exists(weighed.filter(stage="tare")),
        ~Exists(weighed.filter(stage="final")),
        ~Exists(steps.filter(step=HandOver.Step.ARCHIVED)),
        lab=programme.lab_id,
        purpose=Medium.Purpose.SAMPLE,
        container=None,
    ).exclude(due__stage="tare")
    free = free.annotate(job=Subquery(job[:1]))
    return (free.filter(job=programme.pk) | free.filter(job=None)).order_by(
        F("job").asc(nulls_last=True), "id"
    )


class Stock:
    """Gives out each ID once, in order. A microgram filter is not offered for a coarser method."""

    def __init__(self, programme: Programme) -> None:
        self.media = list(ready_for(programme)[:_MOST_OFFERED])
        self._left = list(self.media)

    def take(self, container: Container) -> str:
        rule = container.method.weighing_of(container.role)["tare"]
        fitting = (
            each
            for each in self._left
            if each.kind == container.role.medium
            and METHODS[each.method_id].weighing_of_unused(each.medium_kind)["tare"].controls
            == rule.controls
        )
        if medium := next(fitting, None):
            self._left.remove(medium)
        return medium.code if medium else ""
