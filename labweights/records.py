"""Lab rows in the test file's form, and how far their weighing has got."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC
from typing import Any

from django.db.models import Prefetch

from labweights.models import Container, Medium, Weighing
from methods.output.listing import milligrams
from methods.quantities.numbers import Number
from methods.schema import containers
from methods.schema.errors import InputError
from methods.schema.weighing import Settling, WeighingRule, gain_by

Document = dict[str, Any]

WITH_WEIGHINGS = "weighings__session"
# A prefetch for `progress_of`, which ignores controls. A standard can have thousands of them.
WITHOUT_CONTROLS = Prefetch(
    "weighings", Weighing.objects.exclude(stage="check").prefetch_related("session")
)


def weighing_document(weighing: Weighing) -> Document:
    document = {"mass": weighing.mass, "at": weighing.at.astimezone(UTC).isoformat()}
    exposure = {"exposure": weighing.exposure} if weighing.exposure else {}
    return document | exposure | dict(weighing.session.conditions)


def medium_document(medium: Medium, also: Iterable[Weighing] = ()) -> Document:
    document: Document = {"medium": medium.code, **medium.drying}
    for weighing in sorted([*medium.weighings.all(), *also], key=lambda each: each.at):
        if weighing.counts and weighing.stage != "check":
            document.setdefault(weighing.stage, []).append(weighing_document(weighing))
    return document


def in_order(weighing: Weighing) -> bool:
    """Whether, with this weighing counted, all its medium's tares come before its finals."""
    try:
        containers.Container.load(medium_document(weighing.medium, also=[weighing]))
    except InputError:
        return False
    return True


def container_document(container: Container) -> Document:
    weighed = medium_document(container.medium) if container.medium else container.elsewhere
    return {"id": container.label, **container.sample, **weighed}


@dataclass(frozen=True)
class StageProgress:
    name: containers.Stage
    settling: Settling
    rule: str
    clause: str
    count: int

    @property
    def status(self) -> str:
        if self.settling.constant is None:
            return "weigh again" if self.count else "not weighed"
        return "constant" if self.settling.constant else "not constant"


@dataclass(frozen=True)
class Progress:
    tare: StageProgress
    final: StageProgress
    gain: str
    gain_si: Number | None

    @property
    def stages(self) -> tuple[StageProgress, StageProgress]:
        return self.tare, self.final


def progress_of(medium: Medium) -> Progress:
    return _progress(medium_document(medium), medium.weighing, medium.medium_kind)


def progress_elsewhere(container: Container) -> Progress | None:
    """The progress of the weighings that a container was imported with, if it has any."""
    if not container.has_imported_weighings:
        return None
    role = container.role
    return _progress(container.elsewhere, container.method.weighing_of(role), role.medium)


def _progress(
    document: Document, rules: Mapping[containers.Stage, WeighingRule], kind: containers.MediumKind
) -> Progress:
    weighed = containers.Container.load(document)

    def stage(name: containers.Stage) -> StageProgress:
        rule = rules[name]
        settling = rule.judge(weighed, name, kind)
        return StageProgress(name, settling, rule.summary, rule.clause, len(weighed.series(name)))

    gain = gain_by(rules, weighed)
    return Progress(stage("tare"), stage("final"), milligrams(gain), gain.value)
