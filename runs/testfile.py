"""Builds a test file from database rows."""

from collections.abc import Sequence
from datetime import UTC
from typing import Any

from django.db.models import Prefetch

from core.history import fingerprint
from labweights.records import WITH_WEIGHINGS, container_document
from methods import EDITION
from methods.schema.testfile import FORMAT
from projects.models import StackTest
from runs.models import Disposition, Run, Use

Document = dict[str, Any]


def runs_of(test: StackTest) -> list[Run]:
    uses = Use.objects.select_related("container__medium")
    weighings = f"uses__container__medium__{WITH_WEIGHINGS}"
    return list(test.runs.prefetch_related(Prefetch("uses", uses), weighings))


def build_test_file(test: StackTest, runs: Sequence[Run]) -> Document:
    test_file = _alone(test, runs)
    if test.inlet and (inlet_runs := runs_of(test.inlet)):
        test_file["inlet"] = _alone(test.inlet, inlet_runs)
    others = StackTest.objects.filter(pk__in=test.other_stacks)
    if added := [_alone(each, own) for each in others if (own := runs_of(each))]:
        test_file["other_stacks"] = added
    return test_file


def _alone(test: StackTest, runs: Sequence[Run]) -> Document:
    about = {
        "facility": test.particulars["facility"],
        "source": test.particulars["name"],
        "condition": test.condition,
        "timezone": test.particulars["timezone"],
        "units": test.units,
    }
    dispositions = [_disposition_document(each, runs) for each in standing_dispositions(test)]
    return {
        "format": FORMAT,
        "method": test.method_id,
        "about": {name: text for name, text in about.items() if text},
        **test.site,
        **test.plan,
        "runs": [_run_document(run) for run in runs],
        **({"dispositions": dispositions} if dispositions else {}),
    }


def standing_dispositions(test: StackTest) -> list[Disposition]:
    """The dispositions that are not withdrawn, in the order of the test file."""
    made = list(test.dispositions.filter(withdrawal=""))
    # With no runs named, a decision on removed runs alone would pass to all the others.
    live = set(test.runs.values_list("pk", flat=True)) if made else set()
    return [each for each in made if not each.run_pks or live.intersection(each.run_pks)]


def _disposition_document(disposition: Disposition, runs: Sequence[Run]) -> Document:
    document = {
        "check": disposition.check_id,
        "runs": [run.label for run in runs if run.pk in disposition.run_pks],
        "at": disposition.at and disposition.at.astimezone(UTC).isoformat(),
    }
    for name in ("decision", "reason", "by", "approval", "found", "edition"):
        document[name] = getattr(disposition, name)
    return {name: value for name, value in document.items() if value}


def _run_document(run: Run) -> Document:
    containers = {use.key: container_document(use.container) for use in run.uses.all()}
    return {"id": run.label, **run.sheet, "containers": containers}


def input_hash(test_file: Document) -> str:
    """Includes the engine's edition, so that an upgrade leaves no open test on old equations."""
    return fingerprint([EDITION, test_file])
