"""Turns a report's content into one HTML document."""

import base64
from collections.abc import Callable, Mapping
from pathlib import Path

from django.conf import settings
from django.template import Context, Engine
from django.utils.safestring import mark_safe

from core.countries import Spelling
from core.spelling import respelled, spelled
from methods.engine import calculate
from methods.output.estimates import EstimateCell, EstimateRow, StatedTolerance, Uncertainty
from methods.output.older_results import with_todays_keys
from methods.output.result import Result, ResultCell, ResultRow
from methods.schema.reader import read_json
from methods.uncertainty.describe import describe_outcome
from methods.uncertainty.tolerances import read_tolerances
from reports.pdf import branding, sections
from reports.pdf.appendices import appendix_sections
from reports.pdf.chapter import Test, chapter_section
from reports.pdf.content_types import ChapterContent, PrintedSignature, ReportContent
from reports.pdf.errors import RenderError
from reports.pdf.fonts import Speller, shortened
from reports.pdf.summary import revision_section, summary_section
from reports.pdf.uploads import Uploads

PAPERS = ("letter", "a4")
_TEMPLATES = Path(__file__).parent / "templates"
_EMS_IN_A_MARGIN = 50


def compose(
    content: ReportContent,
    signature: PrintedSignature | None,
    files: Mapping[str, bytes],
    progress: Callable[[str], None],
) -> tuple[str, Uploads]:
    spell = Speller()
    uploads = Uploads(files, spell)
    tests, spelling = [], content.get("spelling", "british")
    for n, chapter in enumerate(content["tests"], 1):
        progress(f"Estimating the uncertainty of test {n} of {len(content['tests'])}")
        tests.append(_test(n, chapter, content.get("tolerances") or {}, spell, spelling))
    said, signature = spell(content | {"tests": []}), spell(signature)
    chapters = [chapter_section(test) for test in tests]
    parts = [
        *filter(None, [revision_section(said.get("revision"))]),
        summary_section(said, tests, chapters),
        *chapters,
        *appendix_sections(said, tests, uploads),
    ]
    outline = list(sections.outline(parts))
    for n, (_, section) in enumerate(outline):
        section.anchor = f"section-{n}"
    brand = said.get("branding") or {}
    colour, text_colour = branding.colours(brand.get("colour"))
    logo, address = brand.get("logo"), content.get("check_url")
    context = {
        **said,
        "signature": signature,
        "dates": [
            each | {"label": spelled(each["label"], spelling)} for each in said.get("dates") or ()
        ],
        "paper": _paper(content),
        "colour": colour,
        "text_colour": text_colour,
        "logo": logo and uploads.picture(base64.b64decode(logo), "The firm's logo"),
        "qr_code": address and mark_safe(branding.qr_code(address)),
        "engine": tests[0].result["engine"],
        "metadata_title": " ".join(f"{content['number']}: {content['title']}".split()),
        "footer": shortened(said["facility"]["name"] or said["title"], _EMS_IN_A_MARGIN),
        "header": shortened(f"Report {said['number']}", _EMS_IN_A_MARGIN),
        "test_names": [test.name for test in tests],
        "contents": [(level, section) for level, section in outline if level < 3],
        "body": mark_safe(sections.as_html(parts)),
        "spelled_any": spell.spelled_any,
    }
    if not settings.configured:
        settings.configure(USE_I18N=False)
    template = Engine(dirs=[str(_TEMPLATES)]).get_template("report.html")
    return template.render(Context(context)), uploads


def _test(
    number: int,
    chapter: ChapterContent,
    tolerances: dict[str, StatedTolerance],
    spell: Speller,
    spelling: Spelling,
) -> Test:
    inputs = read_json(chapter["file"].encode())
    outcome, result = calculate(inputs), chapter["result"]
    estimate = describe_outcome(outcome, read_tolerances(tolerances), result["units"])
    same = _agrees(estimate, result)
    shown = chapter | {"file": "", "result": with_todays_keys(result)}
    for part in ("result", "example", "method"):
        shown[part] = respelled(shown[part], inputs, spelling)
    shown["shortfalls"] = [
        each | {"title": respelled(each["title"], inputs, spelling)} for each in shown["shortfalls"]
    ]
    estimate = respelled(estimate, inputs, spelling)
    return Test(number, spell(shown), outcome, spell(estimate) if same else None)


def _agrees(estimate: Uncertainty, result: Result) -> bool:
    """Whether today's engine gives the stored figures. A report must not show both versions."""

    def figures(row: ResultRow | EstimateRow) -> list[str]:
        cells: list[ResultCell | EstimateCell | None] = [*row["runs"], row["average"]]
        return [cell["figure"] if cell else "" for cell in cells]

    stated = {row["name"]: figures(row) for group in result["table"] for row in group["rows"]}
    return all(figures(row) == stated.get(row["name"]) for row in estimate["results"])


def _paper(content: ReportContent) -> str:
    usual = "letter" if content["tests"][0]["result"]["units"] == "us" else "a4"
    if (paper := content.get("paper") or usual) not in PAPERS:
        raise RenderError(f"The paper must be {' or '.join(PAPERS)}, and not “{paper}”.")
    return paper
