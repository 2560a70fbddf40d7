"""What the standards ask a report to contain, and whether this one does."""

from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from django.urls import resolve

from accounts.models import User
from accounts.roles import Can
from methods.framework.reporting import Content
from reports.readiness import Readiness
from reports.writeups import passages
from reports.writeups.calibrations import Calibrations
from reports.writeups.dossier import Chapter, Dossier
from reports.writeups.evidence import Evidence, ProgrammeEvidence
from reports.writeups.standards import OF_EVERY_REPORT

_OWN = "This report"
_PAGES_NEEDING = {
    Can.ADMINISTER: ("organisation-edit",),
    Can.PLAN: ("facility-edit", "source-edit", "programme-edit", "test-edit", "test-site"),
    Can.RECORD: ("plan-edit", "run-edit", "run-equipment"),
    Can.DRAFT: ("writeup", "writeup-test", "appendix-new"),
}


@dataclass(frozen=True)
class Item:
    """`url` is where it is entered. One that is `always` printed has none, and cannot be unmet."""

    title: str
    source: str
    met: bool
    url: str
    detail: str
    always: bool = False
    entered_by: str = ""


def checklist(readiness: Readiness) -> list[Item]:
    dossier = Dossier(readiness.report.programme, readiness.standings)
    evidence = ProgrammeEvidence(dossier, {each.test.pk for each in readiness.unanswered})
    asked: list[tuple[Content, list[Chapter]]] = [
        (content, dossier.chapters) for content in OF_EVERY_REPORT
    ]
    of_methods = [(c, [each]) for each in dossier.chapters for c in each.test.method.reporting]
    asked += sorted(of_methods, key=lambda pair: pair[0].source)
    found = _of_this_report(dossier)
    for content, chapters in asked:
        found.setdefault((content.source, content.title), []).extend(
            each for need in content.needs for each in evidence.of(need, chapters)
        )
    return [_item(source, title, each) for (source, title), each in found.items()]


def checklist_for(user: User, readiness: Readiness) -> list[Item]:
    """The checklist. Where this user cannot follow an item's link, the item says who can."""
    firm_id = readiness.report.programme.firm_id
    barred = {
        page: ability.roles_in_words
        for ability, pages in _PAGES_NEEDING.items()
        if not user.can(ability, firm_id)
        for page in pages
    }

    def offered(item: Item) -> Item:
        roles = item.url and barred.get(resolve(urlsplit(item.url).path).url_name or "")
        return replace(item, url="", entered_by=f"an {roles}") if roles else item

    return [offered(item) for item in checklist(readiness)]


def _of_this_report(dossier: Dossier) -> dict[tuple[str, str], list[Evidence]]:
    """Faults that no list names. They are shown only when they occur."""
    url = dossier.writeup.get_absolute_url()
    written = [(each, url) for each in passages.of_programme(dossier)] + [
        (each, chapter.writeup.get_absolute_url())
        for chapter in dossier.chapters
        for each in passages.of_test(chapter)
    ]
    faults = {
        "Edited text agrees with the data": [
            Evidence(f"The data has changed since “{each.name.capitalize()}” was edited.", where)
            for each, where in written
            if each.outdated
        ],
        "Certificates can be appended": [
            Evidence(problem, f"{url}#appendices") for problem in Calibrations(dossier).unappended()
        ],
    }
    return {(_OWN, title): found for title, found in faults.items() if found}


def _item(source: str, title: str, evidence: list[Evidence]) -> Item:
    if not evidence:
        return Item(title, source, True, "", "", always=True)
    gaps = [each for each in evidence if each.lacking]
    detail = " ".join(dict.fromkeys(each.lacking for each in gaps))
    return Item(title, source, not gaps, (gaps or evidence)[0].url, detail)
