"""The evidence behind the results, from worked equations to uploaded documents."""

import base64
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from math import ceil
from string import ascii_uppercase

from methods.output.result import RunResult
from reports.pdf.chapter import Test
from reports.pdf.content_types import AppendedFile, ReportContent
from reports.pdf.fonts import shortened, width
from reports.pdf.sections import Section, blocks, heading_of, lead, listing, note, prose, titled
from reports.pdf.tables import Group, Row, table
from reports.pdf.uploads import Uploads

_WEIGHING_COLUMNS = {
    "stage": "Stage",
    "at": "Weighed",
    "mass": "Mass",
    "reference_id": "Reference jar",
    "reference_mass": "Its mass",
    "balance": "Balance",
    "room_temperature": "Room",
    "humidity": "Humidity",
    "check_weight": "Check weight",
    "check_reading": "As read",
    "balance_calibrated": "Calibrated",
}


def appendix_sections(
    content: ReportContent, tests: Sequence[Test], uploads: Uploads
) -> list[Section]:
    def for_each_test(body: Callable[[Test], Iterable[str]]) -> list[Section]:
        return [Section(test.name, body(test)) for test in tests]

    sections = [
        Section(
            "Worked calculations",
            [
                lead(
                    "Each equation is given in symbols, and then with its values. A bare number "
                    "that is not part of the method's equation converts units. Values are shown "
                    "to six figures; the calculation itself does not round."
                )
            ],
            for_each_test(_working),
        ),
        Section("Uncertainty: method and tolerances", _tolerances(tests)),
        Section(
            "Field sheets",
            [
                lead(
                    "Readings are shown as they were entered. They are also attached to this PDF "
                    "as test files, from which “fluebook calc” recalculates every result."
                )
            ],
            [_field_sheets(test) for test in tests],
        ),
        Section(
            "Weighings and blanks",
            parts=[*for_each_test(_weighings), Section("Blanks", blocks(content.get("blanks")))],
        ),
        Section("Calibrations", blocks(content.get("calibrations"))),
        Section("Chain of custody", blocks(content.get("custody"))),
        Section(
            "Process data, notes and photographs",
            parts=for_each_test(lambda test: _attachments(test, uploads)),
        ),
        _documents(content.get("appendices") or [], uploads),
    ]
    lettered = zip(filter(None, sections), ascii_uppercase, strict=False)
    return [section.numbered(f"Appendix {letter}") for section, letter in lettered]


def _working(test: Test) -> Iterator[str]:
    example = test.chapter["example"]
    if not example["steps"]:
        yield prose("There are too few readings to calculate anything.")
        return
    yield lead(f"Run {example['run']} and its first point, and then the averages.")
    constants = [
        [each["label"], each["symbol"], each["figure"], each["unit"]]
        for each in example["constants"]
    ]
    yield table(["Constant", "Symbol", "Value", "Unit"], constants, "llrl")
    for step in example["steps"]:
        label, clause, symbol = map(escape, (step["label"], step["clause"], step["symbol"]))
        formula, values = escape(step["formula"]), escape(step["substituted"])
        figure, unit = escape(step["figure"]), escape(step["unit"])
        also = f" ({escape(step['also'])})" if step.get("also") else ""
        yield (
            f'<p class="step"><b>{label}</b>\u2003{clause}\n{symbol} = {formula}\n'
            f"= {values} = <b>{figure}\u00a0{unit}</b>{also}</p>"
        )


def _tolerances(tests: Sequence[Test]) -> Iterator[str]:
    estimates = [(t.name, t.uncertainty) for t in tests if t.uncertainty and t.estimates]
    names: dict[str, dict[str, None]] = {}
    for name, each in estimates:
        names.setdefault(each["method"], {})[name] = None
    for method, own in names.items():
        yield titled("; ".join(own) if len(names) > 1 else "", prose(method))
    stated = dict.fromkeys(
        (row["label"], row["tolerance"], row["basis"])
        for _, each in estimates
        for row in each["tolerances"]
    )
    yield table(["Instrument or reading", "Tolerance", "Basis"], list(stated), "l", fill=True)


def _field_sheets(test: Test) -> Section:
    runs = [Section(f"Run {run['id']}", _sheet_of(run)) for run in test.result["runs"]]
    return Section(test.name, blocks([*test.result["setup"], *test.survey]), runs)


def _sheet_of(run: RunResult) -> list[str]:
    """Each table names its run, since it may fall on a later page than the run's heading."""
    points, prefix = run["points"], f"Run {run['id']}: "
    named = [each | {"title": each["title"] and prefix + each["title"]} for each in run["sheet"]]
    rows = [[row["id"], *(c["figure"] or "–" for c in row["cells"])] for row in points["rows"]]
    calculated = table(["Point", *map(heading_of, points["columns"])], rows, "lr")
    return [*blocks(named), titled(f"{prefix}Calculated at each point", calculated)]


def _weighings(test: Test) -> Iterator[str]:
    if elsewhere := test.chapter.get("weighed_elsewhere"):
        yield note(
            "Weighed elsewhere. The masses of these containers are not from the laboratory's own "
            f"book: {', '.join(elsewhere)}."
        )
    for run in test.result["runs"]:
        gains = [
            [
                container["name"],
                container["gain"] or "–",
                "; ".join(f"{item['label']}: {item['text']}" for item in container["items"]),
            ]
            for container in run["containers"]
        ]
        yield titled(f"Run {run['id']}", table(["Container", "Gain, mg", "Record"], gains, "lrl"))
        weighings = [
            each | {"name": f"Run {run['id']}: {container['name']}"}
            for container in run["containers"]
            for each in container["weighings"]
        ]
        yield _weighing_table(weighings)


def _weighing_table(weighings: list[dict[str, str]]) -> str:
    keys = [key for key in _WEIGHING_COLUMNS if any(each.get(key) for each in weighings)]
    rows: list[Row] = []
    for name, own in groupby(weighings, lambda each: each["name"]):
        rows.append(Group(name))
        rows += [
            [each[key][:10] if key == "balance_calibrated" else each[key] for key in keys]
            for each in own
        ]
    return table([_WEIGHING_COLUMNS[key] for key in keys], rows, "llr")


def _attachments(test: Test, uploads: Uploads) -> Iterator[str]:
    for each in test.chapter.get("attachments") or []:
        title, rows = f"Run {each['run']}: {each['title']}", each["rows"]
        picture = each["jpeg"] and uploads.picture(base64.b64decode(each["jpeg"]), title)
        yield titled(
            title,
            prose(each["text"]),
            listing(rows[0], rows[1:]) if rows else "",
            f'<img class="photograph" src="{picture}" alt="">' if picture else "",
        )


def _documents(appendices: Sequence[AppendedFile], uploads: Uploads) -> Section:
    parts: list[Section] = []
    for each in appendices:
        if each["kind"] == "pdf":
            body = list(_frames(each["title"], uploads.pages(each)))
        else:
            address = uploads.picture(uploads.bytes_of(each), each["title"])
            body = [f'<img class="uploaded" src="{address}" alt="">']
        parts.append(Section(each["title"], body, new_page=bool(parts)))
    return Section("Supporting documents", parts=parts, new_page=True)


def _frames(title: str, pages: Sequence[tuple[str, str]]) -> Iterator[str]:
    """An empty frame for each page of an uploaded PDF, which is put there after layout."""
    for n, (anchor, remark) in enumerate(pages, 1):
        caption = f"{shortened(title, 45)}, page {n} of {len(pages)} as supplied. {remark}"
        # The height in millimetres that the caption and heading above the frame may need.
        taken = 4 * ceil(width(caption) / 60)
        taken += 13 + 5 * ceil(width(title, True) / 36) if n == 1 else 0
        yield prose(caption, "note lead" + " new-page" * (n > 1))
        yield f'<div class="frame" id="{anchor}" style="--taken: {min(taken, 120)}mm"></div>'
