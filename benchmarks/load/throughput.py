"""Drafts rendered a minute, by one worker process and by two."""

from benchmarks.load.crowd import work_is_done
from benchmarks.load.figures import table
from benchmarks.load.firm import user_in
from benchmarks.load.installations import Installations
from core.models import Job
from projects.models import Programme
from reports import drafting
from reports.revisions import report_of
from tests.services import wait_for

REPORTS = 8


def _render(count: int) -> float:
    """Seconds from the first request to the last draft, each of another programme."""
    programmes = Programme.objects.filter(code__startswith="W")[:count]
    before = Job.objects.order_by("id").last()
    for programme in programmes:
        drafting.request_draft(report_of(programme), {}, user_in("manager"), "http://localhost")
    wait_for(work_is_done, 600)
    own = Job.objects.filter(kind=drafting.RENDER_DRAFT, pk__gt=before.pk if before else 0)
    done = own.filter(state=Job.State.DONE)
    if done.count() != count:
        raise RuntimeError(f"Not all were rendered: {[each.error for each in own]}")
    return (done.latest("touched").touched - done.earliest("created").created).total_seconds()


def measure(installations: Installations) -> None:
    large, seconds = installations.on_postgres[1], {}
    for processes in (1, 2):
        with large.workers(slow=processes):
            large.call(_render, processes)  # each process loads its libraries and fonts
            seconds[processes] = large.call(_render, REPORTS)
    table(
        ["Worker processes", f"{REPORTS} drafts", "A minute", "Ratio"],
        (
            [processes, f"{own:.1f} s", f"{REPORTS * 60 / own:.0f}", f"{seconds[1] / own:.2f}"]
            for processes, own in seconds.items()
        ),
    )
