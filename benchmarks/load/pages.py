"""The main pages of every role, at two sizes of archive."""

import random
from collections import defaultdict
from dataclasses import dataclass

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.load.browser import Browser, session_of
from benchmarks.load.figures import milliseconds, percentile, table, target
from benchmarks.load.firm import user_in
from benchmarks.load.installations import Installations
from benchmarks.load.site import EMPTY_PAGE, add_empty_page
from fluebook.api.models import Token
from fluebook.equipment.models import Item
from fluebook.labweights.models import Medium, Session
from fluebook.runs.models import Run
from tests.app.world import browser_of

ROUNDS = 100
WARM_UP = 3
MOST_GROWTH = 1.3
MOST_EMPTY_PAGES = 10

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


def measure(installations: Installations) -> None:
    small, large = installations.on_postgres
    surveys = [started.result() for started in (small.start(_survey), large.start(_survey))]
    runs, queries, sessions = zip(*surveys, strict=True)
    pairs = list(zip(*queries, strict=True))
    seconds: dict[tuple[str, int], list[float]] = defaultdict(list)
    with small.site() as small_site, large.site() as large_site:
        browsers = [
            {role: Browser(site, *keys) for role, keys in own.items()}
            for site, own in zip((small_site, large_site), sessions, strict=True)
        ]
        dice = random.Random(0)
        for _ in range(WARM_UP + ROUNDS):
            for pair in dice.sample(pairs, len(pairs)):
                for size in dice.sample((0, 1), 2):
                    page = pair[size]
                    seconds[page.name, size].append(
                        browsers[size][page.role].get(page.path).seconds
                    )

    p50, p95 = (
        {key: percentile(each[WARM_UP:], rank) for key, each in seconds.items()}
        for rank in (50, 95)
    )
    growth = {page.name: p95[page.name, 1] / p95[page.name, 0] for page, _ in pairs}
    table(
        ["Page", "Queries", *(f"p95, {count:,} runs" for count in runs), "Ratio", "Of medians"],
        (
            [
                page.name,
                " or ".join(dict.fromkeys(map(str, (queries[0][page], queries[1][twin])))),
                *(milliseconds(p95[page.name, size]) for size in (0, 1)),
                f"{growth[page.name]:.2f}",
                f"{p50[page.name, 1] / p50[page.name, 0]:.2f}",
            ]
            for page, twin in pairs
        ),
    )
    target(
        all(queries[0][page] == queries[1][twin] for page, twin in pairs),
        "each page makes the same number of queries at both sizes",
    )
    worst = max(growth, key=growth.__getitem__)
    target(
        growth[worst] <= MOST_GROWTH,
        f"p95 grows at most {MOST_GROWTH} times (worst: {worst}, {growth[worst]:.2f})",
    )
    times = max(
        p95[name, size] / p95["Empty page", size]
        for name in ("Run", "Run, signed")
        for size in (0, 1)
    )
    target(
        times <= MOST_EMPTY_PAGES,
        f"the run page's p95 is at most {MOST_EMPTY_PAGES} times an empty page's ({times:.1f})",
    )
