"""Many people writing at once while reports render, and a check of all that they wrote."""

import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

from benchmarks.load.browser import Browser
from benchmarks.load.figures import milliseconds, percentile, table, target
from benchmarks.load.installation import Installation
from benchmarks.load.installations import Installations
from benchmarks.load.staff import Analyst, Manager, Technician, Timings, hire
from core.models import Job
from projects.models import StackTest
from reports.drafting import RENDER_DRAFT
from runs.calculating import standing_of
from runs.models import Calculation
from tests.services import wait_for

SECONDS = 120
THINKING = (5, 15)


class Shift:
    def __init__(self, site: str) -> None:
        self.site, self.ends = site, time.monotonic() + SECONDS
        self.timings: list[Timings] = []

    def enter(self, person: Technician | Analyst, seed: int) -> None:
        browser, dice = Browser(self.site, person.session), random.Random(seed)
        time.sleep(dice.uniform(0, THINKING[0]))
        self.timings.append(person.arrive(browser))
        while self._pause(dice.uniform(*THINKING)):
            self.timings.append(person.work(browser))

    def render(self, manager: Manager) -> None:
        browser = Browser(self.site, manager.session)
        while self._pause(1):
            if manager.has_draft(browser):
                self.timings.append(manager.ask_for_draft(browser))

    def _pause(self, seconds: float) -> bool:
        """Whether the shift is still on afterwards."""
        time.sleep(max(0, min(seconds, self.ends - time.monotonic())))
        return time.monotonic() < self.ends


def work_is_done() -> bool:
    return not Job.objects.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING)).exists()


def _counts() -> tuple[int, int]:
    drafts = Job.objects.filter(kind=RENDER_DRAFT, state=Job.State.DONE)
    return drafts.count(), Calculation.objects.count()


def _audit(staff: list[Technician | Analyst]) -> tuple[list[str], list[str], list[str]]:
    """Writes lost, jobs that failed even once, and tests whose results are not current."""
    lost = [fault for person in staff for fault in person.lost()]
    failed = Job.objects.exclude(state=Job.State.DONE, attempts=1)
    faults = [f"{job}: {job.error}" for job in failed]
    standings = map(standing_of, StackTest.objects.filter(programme__frozen=False))
    return lost, faults, [str(each.test) for each in standings if each.stale or each.problems]


def hold_shift(installation: Installation, people: int) -> None:
    staff, managers = installation.call(hire, people)
    before = installation.call(_counts)
    workers = nullcontext() if installation.embedded else installation.workers(quick=1, slow=1)
    with installation.site() as site, workers, ThreadPoolExecutor(people + len(managers)) as pool:
        shift = Shift(site)
        started = [pool.submit(shift.enter, each, seed) for seed, each in enumerate(staff)]
        started += [pool.submit(shift.render, each) for each in managers]
        errors = [repr(error) for each in started if (error := each.exception())]
        drafts = installation.call(_counts)[0] - before[0]
        wait_for(lambda: installation.call(work_is_done), 600)
        catching_up = time.monotonic() - shift.ends
    calculations = installation.call(_counts)[1] - before[1]
    lost, failed, stale = installation.call(_audit, staff)

    seconds: dict[str, list[float]] = defaultdict(list)
    for timings in shift.timings:
        for name, response in timings.items():
            seconds[name].append(response.seconds)
    table(
        [f"{len(staff)} users", "Requests", "Median", "p95", "Slowest"],
        (
            [name, len(each), *(milliseconds(percentile(each, rank)) for rank in (50, 95, 100))]
            for name, each in sorted(seconds.items())
        ),
    )
    writes = sum(len(person.acknowledged) for person in staff)
    print(
        f"{writes} writes and {drafts} drafts in {SECONDS} s. {calculations} calculations. "
        f"The last job ended {catching_up:.0f} s later."
    )
    for fault in (*errors, *failed, *lost, *stale):
        print(fault)
    target(drafts > 0 and all(each.acknowledged for each in staff), "all wrote as reports rendered")
    target(not errors and not failed, f"no request or job failed with {people} users")
    target(not lost, f"all {writes} acknowledged writes are in the database")
    target(not stale, "every open test's results ended up current")


def measure(installations: Installations) -> None:
    hold_shift(installations.on_postgres[1], 50)
