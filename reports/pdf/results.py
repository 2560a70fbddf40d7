"""A test's results by run, and their uncertainty."""

from collections.abc import Iterator, Sequence

from methods.output.estimates import EstimateCell, EstimateRow, Uncertainty
from methods.output.result import Result, ResultCell, RunResult, Scope, scopes_of
from methods.schema.results import DETECTION_MARKS
from reports.pdf.layout import headlines, spans
from reports.pdf.sections import lead, note, prose, titled
from reports.pdf.tables import Cell, Group, Row, table

_PERCENT_A_BLOCK = 4


def by_run(result: Result) -> Iterator[str]:
    yield lead(f"Reference conditions: {result['reference']}.")
    yield _runs(result["runs"])
    every = spans(result)
    for span in every:
        yield _figures(result, span, with_average=span is every[-1])
    yield _left_out_key(result)
    yield detection_key(scopes_of(result))
    yield titled("In the units of each limit", _against_limits(result))
    whole = [[row["label"], row["unit"], row["figure"] or "–"] for row in result["summary"]]
    yield titled("Results of the whole test", table([], whole, "llr"))
    spread = [
        [row["label"], row["unit"], *(cell["figure"] or "–" for cell in row["cells"])]
        for row in result["statistics"]
    ]
    headings = ["Result", "Unit", "Mean", "Standard\ndeviation", "95 % interval\nfrom", "to"]
    yield titled("Spread over runs", table(headings, spread, "llr", fill=True))


def _left_out_key(result: Result) -> str:
    left_out = any(run["left_out"] for run in result["runs"])
    return note("* Not in the average. The table of runs says why.") if left_out else ""


def _average_heading(every: list[slice]) -> str:
    return "Average" if len(every) == 1 else "Average of\nthe test"


def detection_key(scopes: Sequence[Scope]) -> str:
    marks = {mark for scope in scopes for mark in scope["detection"].values()}
    return note(
        " ".join(f"{k}: {meaning}." for k, meaning in DETECTION_MARKS.items() if k in marks)
    )


def _runs(runs: list[RunResult]) -> str:
    dated = any(run["period"] for run in runs)
    rows: list[Row] = [
        [
            run["id"],
            *[run["period"] or "–"] * dated,
            Cell(run["status"], run["status"]),
            "\n".join(f"Left out for {e['name']}. {e['reason']}" for e in run["left_out"])
            or "Counted",
        ]
        for run in runs
    ]
    return table(["Run", *["Sampled"] * dated, "Status", "In the averages"], rows, "l")


def _marked(cell: ResultCell) -> str:
    if not cell["figure"]:
        return "–"
    return " ".join(filter(None, ("*" * cell["left_out"], cell["mark"], cell["figure"])))


def _figures(result: Result, span: slice, *, with_average: bool) -> str:
    rows: list[Row] = []
    for group in result["table"]:
        rows.append(Group(group["heading"]))
        for row in group["rows"]:
            average = [Cell(_marked(row["average"]), "strong")] * with_average
            rows.append([row["label"], row["unit"], *map(_marked, row["runs"][span]), *average])
    runs = [f"Run {run['id']}" for run in result["runs"][span]]
    average_of = _average_heading(spans(result))
    return table(["Result", "Unit", *runs, *[average_of] * with_average], rows, "llr", fill=True)


def _against_limits(result: Result) -> str:
    rows: list[Row] = [
        [
            limit["label"],
            limit["unit"],
            "; ".join(f"run {run['id']}: {run['figure'] or '–'}" for run in limit["runs"])
            + ", at this stack" * (limit["stacks"] > 1),
            Cell(f"{limit['detection']} {limit['figure']}".strip(), "strong"),
            limit["limit"],
        ]
        for limit in result["limits"]
        if limit["figure"]
    ]
    return table(["Result", "Unit", "Runs that count", "Average", "Limit"], rows, "lllr", fill=True)


def uncertainty(result: Result, estimate: Uncertainty | None) -> Iterator[str]:
    if estimate is None:
        yield prose(
            "No uncertainty is stated, and no traverse is plotted, because this version of "
            "Fluebook does not get these results from the test's readings.",
            "caution",
        )
    if not estimate or not (estimated := estimate["results"]):
        return
    yield lead(
        "Under each figure is its expanded uncertainty. Appendix B states how it is estimated, "
        "and from which tolerances."
    )
    stated = {row["name"]: row["runs"] for group in result["table"] for row in group["rows"]}
    every = spans(result)
    for span in every:
        runs, last = [f"Run {run['id']}" for run in result["runs"][span]], span is every[-1]
        rows: list[Row] = []
        for row in estimated:
            pairs = zip(row["runs"][span], stated[row["name"]][span], strict=True)
            cells = [_plus_or_minus(own, left_out=shown["left_out"]) for own, shown in pairs]
            average = [_plus_or_minus(row["average"], "strong")] * last
            rows.append([row["label"], row["unit"], *cells, *average])
        headings = ["Result", "Unit", *runs, *[_average_heading(every)] * last]
        yield table(headings, rows, "llr", fill=True)
    yield _left_out_key(result)
    yield titled("What causes it, as shares of the variance", *_budgets(result, estimated))


def _plus_or_minus(cell: EstimateCell | None, tone: str = "", *, left_out: bool = False) -> Cell:
    if not cell or not cell["figure"]:
        return Cell("–")
    figure = "* " * left_out + cell["figure"]
    if "values" not in cell:
        return Cell(figure, tone, cell["expanded"])
    share = f" ({cell['percent']}\u00a0%)" if tone and cell["percent"] else ""
    return Cell(figure, tone, f"±\u00a0{cell['expanded']}{share}")


def _budgets(result: Result, estimated: list[EstimateRow]) -> Iterator[str]:
    """Bar charts for the results with a limit, or for the first result. Others get one line."""
    budgeted = [row for row in estimated if row["budget"]]
    chief = {limit["result"] for limit in result["limits"]}
    chief = chief or {row["name"] for row in headlines(result)[:1]}
    others: dict[str, list[str]] = {}
    for row in budgeted:
        if row["name"] in chief:
            causes: list[Row] = [
                [e["label"], f"{e['share']} %", _bar(e["share"])] for e in row["budget"]
            ]
            yield table([row["label"], "Share", ""], causes, "lrl")
        else:
            ranked = "; ".join(f"{e['label']} {e['share']}\u00a0%" for e in row["budget"])
            others.setdefault(ranked, []).append(row["label"])
    rows = [["\n".join(labels), ranked] for ranked, labels in others.items()]
    yield table(["Result", "Causes, the greatest first"], rows, "l")


def _bar(share: str) -> Cell:
    return Cell("■" * round(float(share) / _PERCENT_A_BLOCK), "bar")
