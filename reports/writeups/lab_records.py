"""The tables of blanks, controls and custody."""

from labweights import controls
from labweights.custody import chain_of
from labweights.models import Container, Weighing
from labweights.records import progress_of
from labweights.releasing import gain_of
from methods.output.listing import local_time
from methods.output.result import Block, Fact
from reports.writeups.dossier import Dossier, weighings_of
from reports.writeups.tables import as_typed, runs_named, table


def gain_in(container: Container) -> str:
    """The container's gain in milligrams."""
    return gain_of(container, progress_of(container.medium) if container.medium else None)


def blanks_of(dossier: Dossier) -> list[Block]:
    served = _runs_served(dossier)
    blanks = [each for each in dossier.containers if each.role.blank]
    lots = {each.solvent_lot: None for each in dossier.containers if each.solvent_lot}
    return [
        *table(
            "Blanks, as weighed",
            ("Blank", "Used for", "Volume", "Gain|mg", "Weighed by"),
            (
                (
                    each,
                    served.get(each.pk, "Quality assurance only"),
                    as_typed(each.sample.get("volume")),
                    gain_in(each) or "no result",
                    _weigher(each),
                )
                for each in blanks
            ),
        ),
        # The weighings of a blank that corrects a run are listed with that run.
        *table(
            "Weighings of blanks that correct no run",
            ("Blank", "Stage", "Weighed", "Mass"),
            (
                (
                    each,
                    weighing.stage,
                    local_time(weighing.at, each.lab.zone),
                    as_typed(weighing.mass),
                )
                for each in blanks
                if each.pk not in served
                for weighing in weighings_of(each)
            ),
        ),
        *table(
            "Solvent lots",
            ("Lot", "Density", "Residue limit"),
            ((lot, as_typed(lot.density), as_typed(lot.residue_limit)) for lot in lots),
        ),
        *_controls(dossier),
    ]


def _runs_served(dossier: Dossier) -> dict[int, str]:
    served: dict[int, list[str]] = {}
    for number, chapter in enumerate(dossier.chapters, 1):
        labels: dict[int, list[str]] = {}
        for run in chapter.runs:
            for use in run.uses.all():
                labels.setdefault(use.container_id, []).append(run.label)
        for pk, runs in labels.items():
            served.setdefault(pk, []).append(f"Test {number}, {runs_named(runs)}")
    return {pk: "; ".join(tests) for pk, tests in served.items()}


def _weigher(container: Container) -> str:
    if container.weighed_elsewhere:
        return "Weighed elsewhere"
    return container.lab.name if weighings_of(container) else ""


def _controls(dossier: Dossier) -> list[Block]:
    """Controls are listed without IDs, because a replicate may be another client's sample."""
    made = Weighing.objects.filter(
        session__in=dossier.sessions, stage=Weighing.Stage.CHECK, void_reason=""
    ).exclude(expected="")
    return table(
        "Controls weighed in the same sessions",
        ("Control", "Weighed", "Found", "Result"),
        (
            (
                controls.name_of(each).capitalize(),
                local_time(each.at, each.session.lab.zone),
                controls.verdict_of(each),
                {True: "pass", False: "fail", None: ""}[each.passed],
            )
            for each in made.select_related("medium", "session__lab")
        ),
    )


def custody_of(dossier: Dossier) -> list[Block]:
    tables, unrecorded = [], []
    for container in dossier.containers:
        chain = chain_of(container)
        medium = f", {container.medium.kind} {container.medium.code}" if container.medium else ""
        elsewhere = " (weighed elsewhere)" if container.weighed_elsewhere else ""
        tables += table(
            f"{container}{medium}{elsewhere}",
            ("Step", "When", "By", "Noted"),
            (
                (each.step, local_time(each.at, container.lab.zone), each.by, each.note)
                for each in chain
            ),
        )
        if not chain and not container.role.parts:
            unrecorded.append(container.label)
    if tables and unrecorded:
        item: Fact = {"label": "No hand-over is recorded for", "text": ", ".join(unrecorded)}
        tables.append({"title": "Other containers", "items": [item]})
    return tables
