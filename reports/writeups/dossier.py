"""The records behind a programme's report, each kind loaded once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from labweights.models import Container, Session, Weighing
from methods.output.document import Json
from methods.output.result import Result
from methods.quantities.kinds import System
from projects.models import Programme, StackTest
from reports.writeups.models import Appendix, Branding, TestWriteUp, WriteUp
from runs.attachments.models import Attachment
from runs.calculating import Standing, standing_of
from runs.models import Run
from runs.planning.models import SamplingPlan


@dataclass(frozen=True)
class Chapter:
    """One test of the report. `result` is None while the test awaits recalculation."""

    standing: Standing
    writeup: TestWriteUp
    system: System
    containers: list[Container]
    plan: Json

    @property
    def test(self) -> StackTest:
        return self.standing.test

    @property
    def runs(self) -> list[Run]:
        return self.standing.runs

    @property
    def result(self) -> Result | None:
        return None if self.standing.stale else self.standing.result(self.system)


def weighings_of(container: Container) -> list[Weighing]:
    """The lab's weighings that count towards this container's result."""
    if container.medium is None or container.weighed_elsewhere:
        return []
    return [each for each in container.medium.weighings.all() if _rests_on(each)]


def _rests_on(weighing: Weighing) -> bool:
    return weighing.counts and weighing.stage != Weighing.Stage.CHECK


class Dossier:
    def __init__(self, programme: Programme, standings: Sequence[Standing] | None = None) -> None:
        self.programme = programme
        if standings is None:
            standings = [standing_of(test) for test in programme.tests.select_related("source")]
        self._standings = standings
        self.branding = Branding.of(programme.firm)
        self.writeup = WriteUp.of(programme)

    @property
    def paper(self) -> str:
        return self.writeup.paper or self.branding.paper

    @cached_property
    def chapters(self) -> list[Chapter]:
        own = {"test__programme": self.programme}
        written = {each.test_id: each for each in TestWriteUp.objects.filter(**own)}
        plans = dict(SamplingPlan.objects.filter(**own).values_list("test", "inputs"))
        chapters = []
        for standing in self._standings:
            test = standing.test
            writeup = written.get(test.pk) or TestWriteUp()
            writeup.test = test
            used = {use.container_id for run in standing.runs for use in run.uses.all()}
            chapters.append(
                Chapter(
                    standing,
                    writeup,
                    cast(System, self.writeup.units or self.branding.units or test.units),
                    [each for each in self.containers if each.pk in used],
                    plans.get(test.pk, {}),
                )
            )
        return chapters

    @cached_property
    def containers(self) -> list[Container]:
        containers = self.programme.containers.select_related("lab", "medium", "solvent_lot")
        return list(
            containers.prefetch_related(
                "hand_overs__by",
                "medium__hand_overs__by",
                "medium__weighings__session__analyst",
                "medium__weighings__session__lab",
                "medium__weighings__session__balance__calibrations",
            )
        )

    @cached_property
    def sessions(self) -> list[Session]:
        used = {each.session for container in self.containers for each in weighings_of(container)}
        return sorted(used, key=lambda session: (session.day, session.pk))

    @cached_property
    def appendices(self) -> list[Appendix]:
        return list(self.programme.appendices.select_related("source"))

    @cached_property
    def runs_with_process_data(self) -> set[int]:
        printed = Attachment.objects.filter(
            run__test__programme=self.programme,
            kind=Attachment.Kind.PROCESS_DATA,
            audience=Attachment.Audience.REPORT,
        )
        return set(printed.values_list("run", flat=True))

    def has_appendix(self, subject: Appendix.Subject, test: StackTest) -> bool:
        return any(
            each.subject == subject and each.source_id in (None, test.source_id)
            for each in self.appendices
        )
