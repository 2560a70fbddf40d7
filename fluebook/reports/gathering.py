"""Rows to a report's content."""

from fluebook.attachments.printing import for_report
from fluebook.methods.document import Json
from fluebook.reports.pdf.content import chapter_of, report_content
from fluebook.reports.readiness import Readiness
from fluebook.runs.calculating import Standing


def gather(readiness: Readiness) -> Json:
    programme = readiness.report.programme
    facility = programme.facility
    parties = {
        name: {"name": party.name, "address": party.address, "contact": party.contact}
        for name, party in (("firm", programme.firm), ("client", facility.client))
    }
    containers = programme.containers.order_by("lab__name")
    labs = [lab for lab, other in containers.values_list("lab__name", "elsewhere") if not other]
    return report_content(
        number=readiness.report.number,
        title=programme.title,
        purpose=programme.purpose,
        facility={
            "name": facility.name,
            "address": facility.address,
            "permit": facility.permit,
        },
        labs=list(dict.fromkeys(labs)),
        tests=[_chapter(readiness, standing) for standing in readiness.standings],
        **parties,
    )


def _chapter(readiness: Readiness, standing: Standing) -> Json:
    test, calculation, result = standing.test, standing.calculation, standing.result()
    if calculation is None or result is None:
        raise ValueError(f"{test} has no results to report.")
    reasons = [
        (question.shortfall, readiness.report.reasons.get(question.key, ""))
        for question in readiness.questions
        if question.test == test
    ]
    result = result | {"working": calculation.working(test.system)}
    containers = [use.container for run in standing.runs for use in run.uses.all()]
    return chapter_of(calculation.test_file, result, reasons, test.source.description) | {
        "attachments": for_report(test),
        "weighed_elsewhere": sorted({each.label for each in containers if each.elsewhere}),
    }
