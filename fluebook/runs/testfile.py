"""Rows to test file."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Prefetch

from fluebook.core.history import fingerprint
from fluebook.labweights.records import WITH_WEIGHINGS, container_document
from fluebook.methods import EDITION
from fluebook.methods.testfile import FORMAT
from fluebook.projects.models import StackTest
from fluebook.runs.models import Run, Use

Document = dict[str, Any]


def runs_of(test: StackTest) -> list[Run]:
    uses = Use.objects.select_related("container__medium")
    weighings = f"uses__container__medium__{WITH_WEIGHINGS}"
    return list(test.runs.prefetch_related(Prefetch("uses", uses), weighings))


def build_test_file(test: StackTest, runs: Sequence[Run]) -> Document:
    test_file = _without_inlet(test, runs)
    if test.inlet and (inlet_runs := runs_of(test.inlet)):
        test_file["inlet"] = _without_inlet(test.inlet, inlet_runs)
    return test_file


def _without_inlet(test: StackTest, runs: Sequence[Run]) -> Document:
    facility = test.programme.facility
    about = {
        "facility": facility.name,
        "source": test.source.name,
        "condition": test.condition,
        "timezone": facility.timezone,
        "units": test.units,
    }
    return {
        "format": FORMAT,
        "method": test.method_id,
        "about": {name: text for name, text in about.items() if text},
        **test.source.site,
        **test.plan,
        "runs": [_run_document(run) for run in runs],
    }


def _run_document(run: Run) -> Document:
    containers = {use.key: container_document(use.container) for use in run.uses.all()}
    return {"id": run.label, **run.sheet, "containers": containers}


def input_hash(test_file: Document) -> str:
    """Includes the engine's edition, so that an upgrade leaves no open test on old equations."""
    return fingerprint([EDITION, test_file])
