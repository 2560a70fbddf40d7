"""Builds a report's content from the database."""

from typing import cast

from accounts.models import Organisation
from core.countries import Spelling
from core.jobs import JobError
from reports.pdf.content import chapter_of, report_content
from reports.pdf.content_types import AppendedFile, ChapterContent, Party, ReportContent
from reports.readiness import Readiness
from reports.writeups import facts, files, passages
from reports.writeups.calibrations import Calibrations
from reports.writeups.dates import dates_of
from reports.writeups.dossier import Chapter, Dossier
from reports.writeups.lab_records import blanks_of, custody_of
from reports.writeups.models import Appendix
from reports.writeups.traverse import plan_of
from runs.attachments.printing import for_report
from runs.removing import disclosures
from runs.tolerances.models import tolerances_of


def gather(readiness: Readiness) -> ReportContent:
    """The content is fingerprinted, so it must not depend on the time or the review's state."""
    programme = readiness.report.programme
    dossier = Dossier(programme, readiness.standings)
    facility, branding, calibrations = programme.facility, dossier.branding, Calibrations(dossier)
    content = report_content(
        number=readiness.report.number,
        title=programme.title,
        purpose=programme.purpose,
        facility={
            "name": facility.name,
            "address": facility.address,
            "permit": facility.permit,
        },
        labs=facts.labs_that_weighed(dossier.containers),
        tests=[_chapter(readiness, chapter) for chapter in dossier.chapters],
        firm=_party(programme.firm),
        client=_party(facility.client),
    ) | {
        "paper": dossier.paper,
        "branding": {
            "logo": branding.logo,
            "colour": branding.colour,
            "accreditation": branding.accreditation,
        },
        "facts": facts.job_facts(dossier),
        "dates": dates_of(dossier),
        "narrative": passages.programme_narrative(dossier),
        "tolerances": tolerances_of(programme.firm_id),
        "blanks": blanks_of(dossier),
        "calibrations": calibrations.tables(),
        "custody": custody_of(dossier),
        "appendices": [*map(_appendix, dossier.appendices), *calibrations.appendices()],
    }
    # Absent for the usual spelling, so that a draft made before there was a choice is current.
    if programme.firm.spelling != "british":
        content["spelling"] = cast(Spelling, programme.firm.spelling)
    if removed := disclosures(programme):
        content["removed_runs"] = removed
    return content


def _party(party: Organisation) -> Party:
    return {"name": party.name, "address": party.address, "contact": party.contact}


def _chapter(readiness: Readiness, chapter: Chapter) -> ChapterContent:
    test, calculation, result = chapter.test, chapter.standing.calculation, chapter.result
    if calculation is None or result is None:
        raise ValueError(f"{test} has no results to report.")
    reasons = [
        (question.shortfall, readiness.report.reasons.get(question.key, ""))
        for question in readiness.questions
        if question.test == test and question.shortfall.undecided
    ]
    result = result | {"working": calculation.working(chapter.system)}
    content = chapter_of(calculation.test_file, result, reasons, test.source_as_run.description) | {
        "attachments": for_report(test),
        "weighed_elsewhere": facts.weighed_elsewhere(chapter.containers),
        "source_facts": facts.source_facts(chapter),
        "narrative": passages.chapter_narrative(chapter),
    }
    if plan := plan_of(chapter):
        content["plan"] = plan
    return content


def _appendix(appendix: Appendix) -> AppendedFile:
    title = f"{appendix.title} ({appendix.source})" if appendix.source else appendix.title
    return {
        "title": title,
        "kind": appendix.kind,
        "sha256": appendix.sha256,
        "pages": appendix.pages,
    }


def files_of(content: ReportContent) -> dict[str, bytes]:
    """The bytes of the uploads that a report's content names, by their SHA-256."""
    found = {}
    for appendix in content.get("appendices", []):
        try:
            found[appendix["sha256"]] = files.read(appendix["sha256"])
        except files.Unfit as fault:
            raise JobError(
                f"The file of the appendix “{appendix['title']}” {fault}. Restore it from a "
                "backup, or upload it again."
            ) from None
    return found
