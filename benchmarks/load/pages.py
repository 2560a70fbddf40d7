"""The main pages of every role, at two sizes of archive."""

import random
from collections import defaultdict
from dataclasses import dataclass

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from api.models import Token
from benchmarks.load.browser import Browser, session_of
from benchmarks.load.figures import milliseconds, percentile, table, target
from benchmarks.load.firm import user_in
from benchmarks.load.installations import Installations
from benchmarks.load.site import EMPTY_PAGE, add_empty_page
from equipment.models import Item
from labweights.models import Medium, Session
from runs.models import Run
from tests.app.world import browser_of

SIZES = (0, 1)
BATCH = 40
MOST_SAMPLES = 400
SETTLED_WITHIN = 1.2
MOST_GROWTH = 1.3
MOST_EMPTY_PAGES = 10

_RUN_PAGES = ("Run", "Run, signed")
_API_LISTS = {
    "manager": ("facility", "programme", "test", "run", "container", "hand-over", "report"),
    "analyst": ("lab-job", "medium", "weighing-session", "weighing"),
}


@dataclass(frozen=True)
class Page:
    name: str
    role: str
    path: str


def main_pages() -> list[Page]:
    """Call it inside the installation. The records shown are originals, and not copies."""
    open_run, signed_run, drafted_run = (
        Run.objects.filter(test__programme__code=code).last() for code in ("W", "S2", "D1")
    )
    programme, signed = open_run.test.programme, signed_run.test.programme
    medium = Medium.objects.filter(container__programme=programme).first()
    session = Session.objects.filter(weighings__medium=medium).first()

    def page(name: str, role: str, route: str, *keys: int | str, query: str = "") -> Page:
        return Page(name, role, reverse(route, args=keys) + query)

    return [
        page("Programmes", "manager", "programmes"),
        page("Programmes, search", "manager", "programmes", query="?q=2-1y-2f-13c"),
        page("Facilities", "manager", "facilities"),
        page("Facility", "manager", "facility", signed.facility_id),
        page("Reports due", "manager", "waiting"),
        page("Programme", "manager", "programme", programme.pk),
        page("Test", "manager", "test", open_run.test_id),
        page("Run", "technician", "run", open_run.pk),
        page("Run, signed", "technician", "run", signed_run.pk),
        page("Field sheet", "technician", "run-edit", open_run.pk),
        page("Samples", "technician", "samples", programme.pk),
        page("Equipment", "technician", "equipment"),
        page("Equipment item", "technician", "equipment-item", Item.objects.first().pk),
        page("Report, draft", "signatory", "report", drafted_run.test.programme_id),
        page("Report, signed", "signatory", "report", signed.pk),
        page("Search everything", "manager", "search", query="?q=2-1y-2f-13c"),
        page("History of a run", "manager", "history", "run", signed_run.pk),
        page("Firm", "admin", "organisation", programme.firm_id),
        page("Lab overview", "analyst", "lab"),
        page("Media", "analyst", "media"),
        page("Media, search", "analyst", "media", query="?q=C7-1y-2f-13c"),
        page("Medium", "analyst", "medium", medium.pk),
        page("Working standard", "analyst", "medium", Medium.objects.get(purpose="standard").pk),
        page("Bench", "analyst", "session", session.pk),
        page("Job", "supervisor", "job", programme.pk),
        page("Quality", "supervisor", "quality", programme.lab_id),
        page("Portal", "viewer", "portal"),
        page("Portal, facility", "viewer", "portal-facility", signed.facility_id),
        *(
            page(f"API {name}", role, f"v1:{name}-list")
            for role, names in _API_LISTS.items()
            for name in names
        ),
    ]


def queries_of(page: Page) -> int:
    user = user_in(page.role)
    browser = browser_of(user)
    headers = {"Host": "localhost", "Authorization": f"Bearer {Token.issue(user, page.name)}"}
    browser.get(page.path, headers=headers)
    with CaptureQueriesContext(connection) as queries:
        response = browser.get(page.path, headers=headers)
    if response.status_code != 200:
        raise RuntimeError(f"{page.path} answered {response.status_code}")
    return len(queries)


def _survey() -> tuple[int, dict[Page, int], dict[str, tuple[str, str]]]:
    add_empty_page()
    pages = [Page("Empty page", "technician", EMPTY_PAGE), *main_pages()]
    users = {page.role: user_in(page.role) for page in pages}
    keys = {role: (session_of(user), Token.issue(user, role)) for role, user in users.items()}
    return Run.objects.count(), {page: queries_of(page) for page in pages}, keys


class Stopwatch:
    """Asks for each page of the small firm and the large, one after the other, in random order."""

    def __init__(self, pages: list[list[Page]], browsers: list[dict[str, Browser]]) -> None:
        self._pages = {(page.name, size): page for size in SIZES for page in pages[size]}
        self._browsers, self._dice = browsers, random.Random(0)
        self.seconds: dict[tuple[str, int], list[float]] = defaultdict(list)

    def sample(self, names: list[str], rounds: int) -> None:
        for _ in range(rounds):
            for name in self._dice.sample(names, len(names)):
                for size in self._dice.sample(SIZES, len(SIZES)):
                    page = self._pages[name, size]
                    response = self._browsers[size][page.role].get(page.path)
                    self.seconds[name, size].append(response.seconds)

    def p95(self, name: str, size: int) -> float:
        return percentile(self.seconds[name, size], 95)

    def growth(self, name: str, rank: int) -> float:
        small, large = (percentile(self.seconds[name, size], rank) for size in SIZES)
        return large / small

    def wants_more(self, name: str) -> bool:
        """A p95 of few samples is rough. Any doubt, either way, adds more, and none is dropped."""
        ratios = [self.growth(name, rank) for rank in (50, 95)]
        doubtful = any(max(ratio, 1 / ratio) > SETTLED_WITHIN for ratio in ratios)
        return doubtful and len(self.seconds[name, 0]) < MOST_SAMPLES


def measure(installations: Installations) -> None:
    small, large = installations.on_postgres
    surveys = [started.result() for started in (small.start(_survey), large.start(_survey))]
    runs, queries, sessions = zip(*surveys, strict=True)
    counts = {
        page.name: {queries[0][page], queries[1][twin]} for page, twin in zip(*queries, strict=True)
    }
    names = list(counts)
    with small.site() as small_site, large.site() as large_site:
        browsers = [
            {role: Browser(site, *keys) for role, keys in own.items()}
            for site, own in zip((small_site, large_site), sessions, strict=True)
        ]
        watch = Stopwatch([list(each) for each in queries], browsers)
        watch.sample(names, 2)
        watch.seconds.clear()
        watch.sample(names, BATCH)
        watch.sample(["Empty page", *_RUN_PAGES], 2 * BATCH)
        while doubtful := list(filter(watch.wants_more, names)):
            watch.sample(doubtful, BATCH)

    sizes = (f"p95, {count:,} runs" for count in runs)
    table(
        ["Page", "Queries", "Samples", *sizes, "Ratio", "Of medians"],
        (
            [
                name,
                " or ".join(map(str, counts[name])),
                len(watch.seconds[name, 0]),
                *(milliseconds(watch.p95(name, size)) for size in SIZES),
                *(f"{watch.growth(name, rank):.2f}" for rank in (95, 50)),
            ]
            for name in names
        ),
    )
    target(
        all(len(each) == 1 for each in counts.values()),
        "each page makes the same number of queries at both sizes",
    )
    growth, worst = max((watch.growth(name, rank), name) for name in names for rank in (50, 95))
    target(
        growth <= MOST_GROWTH,
        f"no median or p95 grows over {MOST_GROWTH} times (worst: {worst}, {growth:.2f})",
    )
    times = max(
        watch.p95(name, size) / watch.p95("Empty page", size)
        for name in _RUN_PAGES
        for size in SIZES
    )
    target(
        times <= MOST_EMPTY_PAGES,
        f"the run page's p95 is at most {MOST_EMPTY_PAGES} times an empty page's ({times:.1f})",
    )
