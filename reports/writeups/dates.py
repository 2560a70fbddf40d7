"""When samples were taken, received and analysed, and how many have no date."""

from collections.abc import Sequence
from datetime import date, datetime

from labweights.models import Container, HandOver
from methods.output.result import Fact
from reports.writeups.dossier import Dossier, weighings_of
from reports.writeups.models import WriteUp
from reports.writeups.tables import facts, span_of
from runs.models import Run


def sampled_on(run: Run) -> list[date]:
    moments = filter(None, (run.sheet.get("start"), run.sheet.get("end")))
    return [datetime.fromisoformat(each).astimezone(run.test.zone).date() for each in moments]


def received_on(container: Container, writeup: WriteUp) -> list[date]:
    if container.weighed_elsewhere and writeup.outside_received:
        return [writeup.outside_received]
    receipts = (each for each in container.hand_overs.all() if each.step == HandOver.Step.RECEIVED)
    return [each.at.astimezone(container.lab.zone).date() for each in receipts]


def analysed_on(container: Container, writeup: WriteUp) -> list[date]:
    stage = container.role.stages[-1]
    moments = [each.at for each in weighings_of(container) if each.stage == stage]
    imported = (each.get("at") for each in container.elsewhere.get(stage, []))
    moments += [datetime.fromisoformat(each) for each in imported if each]
    if not moments and container.weighed_elsewhere and writeup.outside_analysed:
        return [writeup.outside_analysed]
    return [each.astimezone(container.lab.zone).date() for each in moments]


def samples_among(containers: Sequence[Container]) -> list[Container]:
    """Leaves out blanks, which may be made in the lab, and vessels that are only tared."""
    return [each for each in containers if not each.role.blank and not each.role.tare_only]


def sampling_dates(dossier: Dossier) -> str:
    runs = [run for chapter in dossier.chapters for run in chapter.runs]
    return _covering([sampled_on(run) for run in runs], "runs")


def dates_of(dossier: Dossier) -> list[Fact]:
    samples, writeup = samples_among(dossier.containers), dossier.writeup
    return facts(
        ("Sampled", sampling_dates(dossier)),
        ("Received", _covering([received_on(each, writeup) for each in samples], "samples")),
        ("Analysed", _covering([analysed_on(each, writeup) for each in samples], "samples")),
    )


def _covering(days: Sequence[list[date]], things: str) -> str:
    span, undated = span_of(day for each in days for day in each), days.count([])
    if span and undated:
        return f"{span} (no date for {undated} of {len(days)} {things})"
    return span
