"""The workbook, recalculated by LibreOffice from its formulas alone."""

import re
from dataclasses import dataclass

import pytest

from methods.engine import calculate
from methods.quantities.units import Quantity
from runs.exports.workbook.book import LiveWorkbook
from runs.exports.workbook.names import defined_names
from tests.exports.reworking import readings_of, scaled, with_twins
from tests.libreoffice import (
    Values,
    formulas_in,
    part_of,
    recalculated,
    rewritten,
    with_numbers,
)
from tests.methods.support import (
    CASE_NAMES,
    REMOVE,
    case,
    changed,
    decided,
    demo_file,
    result_of,
    trial,
)
from tests.methods.test_meter_reading import read_at_start, with_leak_check
from tests.methods.test_permit_terms import EVERY_TERM
from tests.methods.test_verdicts import FOUND
from tests.methods.test_water import as_gains
from tests.services import program

LIMIT = {"limits": [{"result": "pm_rate", "value": "3.6 lb/h", "citation": "Permit 12"}]}
BOILER = case("epa-5-us-units") | LIMIT
DRIFTING = changed(case("epa-17"), {"runs.0.calibration.meter_factor_post": "1.010"})
ODD_TEXT = ["=1+1", "+1", "-1", "@SUM(A1)", "<r><t>x</r>"]


def many_points(count):
    point = changed(BOILER["runs"][0]["points"][0], {"meter_reading": REMOVE})
    points = [point | {"id": str(n), "dp": f"0.{700 + n % 97} inH2O"} for n in range(count)]
    return changed(BOILER | {"runs": BOILER["runs"][:1]}, {"runs.0.points": points})


FILES = {name: case(name) for name in CASE_NAMES} | {
    "boiler": BOILER,
    "drifting": DRIFTING,
    "read at the start": read_at_start(with_leak_check(case("eps-55-i"))),
    "gains alone": as_gains(case("epa-5-gas-boiler")),
    "coal": demo_file("coal-boiler"),
    "with an inlet": case("epa-17") | {"inlet": case("epa-5b")},
    "every term": EVERY_TERM,
    "undecided": trial("run-left-out"),
    "accepted": trial("run-left-out")
    | {"dispositions": [decided("isokinetic", "accept", **FOUND)]},
    "many points": many_points(300),
    "unfinished": changed(case("epa-17") | LIMIT, {"runs.0.containers": REMOVE}),
    "odd text": BOILER | {"runs": [BOILER["runs"][0] | {"id": each} for each in ODD_TEXT]},
}
# Changes that the formulas must follow, most of them across a branch of the engine.
FOLLOWED = {
    "a leak appears": ("boiler", {"runs.0.leak_checks.1.rate": "0.03"}),
    "a leak goes": ("boiler", {"runs.1.leak_checks.1.rate": "0.001"}),
    "a catch is negative": ("boiler", {"runs.0.containers.filter.net": "-12"}),
    "a blank is negative": ("boiler", {"runs.0.containers.acetone_blank.net": "-1"}),
    "the limit is exceeded": ("boiler", {"runs.0.containers.filter.net": "90"}),
    "the run left out is dirty": ("boiler", {"runs.3.containers.filter.net": "900"}),
    "a non-detect is detected": ("every term", {"runs.1.containers.rinse.net": "12"}),
    "a total is rounded up": (
        "every term",
        {"permit.hours_a_year": "6500", "runs.0.containers.filter.net": "1"},
    ),
    "the meter drifts": ("drifting", {"runs.0.calibration.meter_factor_post": "0.9"}),
    "a shared blank": ("epa-201a-with-202", {"runs.0.containers.acetone_blank.net": "0.1"}),
    "a blank is over its cap": ("epa-5f-titration", {"runs.0.containers.water_blank.net": "9"}),
    "traps lose water": ("epa-5-dryer-water-loss", {"runs.0.moisture.0.final": "279"}),
    "traps gain water": ("epa-5-dryer-water-loss", {"runs.1.moisture.0.final": "299"}),
    "the first reading": ("read at the start", {"runs.0.points.0.meter_reading": "7887.2"}),
    "a trap's gain": ("gains alone", {"runs.0.moisture.0.gain": "90"}),
    "the gas saturates": ("epa-17", {"runs.0.points.*.stack_temperature": "100"}),
    "Reynolds number": ("epa-201a-pm25-small-duct", {"runs.0.points.*.stack_temperature": "500"}),
    "more iterations": ("epa-201a-pm25-small-duct", {"runs.0.meter_end": "600"}),
    "EPS Reynolds number": ("eps-55-i", {"runs.0.meter_factor": "1.9"}),
}
WARNED = {
    "a run is void": ("boiler", {"runs.0.nozzle_diameter": "0.3"}, "THE AVERAGES"),
    "a void run counts": ("boiler", {"runs.3.nozzle_diameter": "0.27"}, "THE AVERAGES"),
    "a cell is emptied": ("boiler", {"runs.0.points.3.dp": None}, "THESE RESULTS"),
    "an impossible reading": ("boiler", {"runs.0.points.3.dh": "-1"}, "THESE RESULTS"),
    "the meter runs back": ("boiler", {"runs.0.points.3.meter_reading": "1"}, "THESE RESULTS"),
    "a check changes": ("boiler", {"runs.0.points.3.impinger_exit_temperature": "90"}, "Checks"),
}
# Each of these has many readings of its first run changed at once.
NUDGED = (
    *("epa-201a-with-202", "epa-5-diesel-boiler", "epa-5-saturated", "epa-5-us-units", "epa-5g"),
    *("epa-5f-titration", "epa-5i", "eps-55-i", "iso-25597-cyclones", "iso-25597-dilution"),
)


@dataclass
class Edit:
    name: str
    numbers: dict

    def workbook(self, books):
        entries = books[self.name].readings.entries
        numbers = {entries[key].cell.local: number for key, number in self.numbers.items()}
        return with_numbers(books[self.name].content, "Readings", numbers)

    def result(self):
        outcome = calculate(FILES[self.name])
        units = {key: each.typed.unit_text for key, each in readings_of(outcome).items()}
        changes = {key: f"{number} {units[key]}" for key, number in self.numbers.items()}
        return result_of(changed(FILES[self.name], with_twins(outcome, changes)))


def edit(name, numbers):
    keys = readings_of(calculate(FILES[name]))
    matched = {
        key: number
        for pattern, number in numbers.items()
        for key in keys
        if re.fullmatch(pattern.replace("*", r"\d+"), key)
    }
    assert matched
    return Edit(name, matched)


def nudge(name):
    moved = r"runs\.0\..*(\.dp|\.dh|stack_temperature|barometric_pressure|\.net|final\.\d\.mass)$"
    readings = [r for key, r in readings_of(calculate(FILES[name])).items() if re.match(moved, key)]
    return Edit(name, {key: new.number for key, new in scaled(readings, "1.0001").items()})


@pytest.fixture(scope="module")
def books():
    systems = {name: ("us", "metric")[number % 2] for number, name in enumerate(FILES)}
    return {name: LiveWorkbook(FILES[name], systems[name]) for name in FILES}


@pytest.fixture(scope="module")
def edits():
    listed = {label: edit(*each[:2]) for label, each in (FOLLOWED | WARNED).items()}
    listed["an accepted run is worse"] = edit("accepted", {"runs.2.pitot_coefficient": "0.82"})
    return listed | {f"{name} nudged": nudge(name) for name in NUDGED}


@pytest.fixture(scope="module")
def worked(books, edits):
    soffice = program("soffice")
    contents = {name: book.content for name, book in books.items()}
    contents |= {label: each.workbook(books) for label, each in edits.items()}
    contents["spoilt"] = rewritten(contents["epa-17"], lambda _, xml: xml.replace("SQRT(", "ABS("))
    return recalculated(soffice, contents)


def named_values(result, averages=True):
    pairs = [
        (f"run_{run['id']}_{key}", each["value"])
        for run in result["runs"]
        for key, each in run["results"].items()
    ]
    if averages:
        pairs += [(f"average_{key}", each["value"]) for key, each in result["average"].items()]
    names, values = zip(*pairs, strict=True)
    return dict(zip(defined_names(names), values, strict=True))


def wrong(values, engine):
    return [
        name
        for name, value in engine.items()
        if values.named[name] != pytest.approx(value, rel=1e-8, abs=1e-12)
    ]


def warning(values):
    return values.sheets["Summary"][1][0]


@pytest.mark.drill
@pytest.mark.parametrize("name", FILES)
def test_recalculating_gives_the_engines_numbers_and_the_cached_ones(name, books, worked):
    assert wrong(worked[name], named_values(result_of(FILES[name]))) == []
    assert warning(worked[name]) == ""
    for sheet, rows in Values(books[name].content).sheets.items():
        for cached, fresh in zip(rows, worked[name].sheets[sheet], strict=True):
            assert fresh == [
                each if isinstance(each, str) else pytest.approx(each, rel=1e-8, abs=1e-10)
                for each in cached
            ]


@pytest.mark.drill
def test_a_wrong_formula_is_not_hidden_by_its_cached_value(worked):
    assert "run_1_velocity" in wrong(worked["spoilt"], named_values(result_of(FILES["epa-17"])))


@pytest.mark.drill
@pytest.mark.parametrize("label", [*FOLLOWED, *(f"{name} nudged" for name in NUDGED)])
def test_results_follow_a_changed_reading(label, edits, worked):
    values, before = worked[label], worked[edits[label].name]
    assert "THESE RESULTS" not in warning(values)
    engine = named_values(edits[label].result(), averages="THE AVERAGES" not in warning(values))
    engine = {name: value for name, value in engine.items() if name in before.named}
    assert wrong(before, engine) != []
    assert wrong(values, engine) == []


@pytest.mark.drill
@pytest.mark.parametrize("label", WARNED)
def test_a_change_that_formulas_cannot_follow_is_announced_on_every_sheet(label, worked):
    words = WARNED[label][2]
    assert all(words in rows[1][0] for rows in worked[label].sheets.values())
    verdict = worked[label].row("Summary", "Filterable PM mass rate")[5]
    assert verdict == ("Within" if words == "Checks" else "Not judged")


@pytest.mark.drill
def test_the_verdict_follows(worked):
    rows = (
        worked[each] for each in ("boiler", "the limit is exceeded", "the run left out is dirty")
    )
    verdicts = [row.row("Summary", "Filterable PM mass rate")[5] for row in rows]
    assert verdicts == ["Within", "EXCEEDS", "No verdict"]


@pytest.mark.drill
def test_a_rounded_total_follows(worked, edits):
    label = "Filterable PM mass rate, over a year, total of 2 stacks"
    before, after = (
        worked[each].row("Summary", label) for each in ("every term", "a total is rounded up")
    )
    engine = edits["a total is rounded up"].result()["limits"][1]
    assert (after[2], after[5].lower()) == (float(engine["figure"]), engine["verdict"])
    assert before[2] < after[2]


@pytest.mark.drill
def test_the_workbook_honours_dispositions_and_says_why_there_is_no_verdict(worked):
    undecided, accepted = worked["undecided"], worked["accepted"]
    label = "Filterable PM concentration, dry"
    assert [each.row("Summary", label)[5] for each in (undecided, accepted)] == [
        "No verdict",
        "EXCEEDS",
    ]
    assert undecided.row("Summary", "Counting run 3 as well")[2] == pytest.approx(0.0156, abs=5e-5)
    said = [
        " ".join(str(row[0]) for row in each.sheets["Summary"]) for each in (undecided, accepted)
    ]
    assert "No verdict: 3 runs are needed, and only 2" in said[0]
    assert "Accepted by The manager. Reason: As agreed." in said[1]


@pytest.mark.drill
def test_a_change_that_would_lapse_a_decision_is_announced(worked):
    assert "THE AVERAGES" in warning(worked["an accepted run is worse"])


def test_formulas_are_within_excels_limits(books):
    for formula in (each for book in books.values() for each in formulas_in(book.content)):
        assert len(formula) < 8192
        assert not re.search(r"(^|[(,*/^+])-[\w.!]+\^", formula)
        arguments = [1]
        for mark in re.findall(r"[(),]", re.sub(r'"[^"]*"', "", formula)):
            if mark == "(":
                arguments.append(1)
            elif mark == ",":
                arguments[-1] += 1
            else:
                assert arguments.pop() <= 255
            assert len(arguments) <= 64


def test_a_shared_blank_is_one_cell_and_separate_blanks_are_not(books):
    def cells(name):
        entries = books[name].readings.entries
        return {entries[f"runs.{run}.containers.acetone_blank.net"].cell for run in range(4)}

    assert (len(cells("epa-5i")), len(cells("boiler"))) == (1, 4)


def test_readings_stand_as_typed(books):
    entry = books["boiler"].readings.entries["runs.0.barometric_pressure"]
    row = Values(books["boiler"].content).sheets["Readings"][entry.cell.row]
    assert row[:3] == ["Barometric pressure", 28.97, "inHg"]
    assert entry.typed == Quantity.parse("28.97 inHg")


@pytest.mark.drill
def test_text_like_a_formula_stays_text(worked):
    assert set(ODD_TEXT) < {row[0].rstrip() for row in worked["odd text"].sheets["Results"]}


def test_a_half_is_shown_rounded_to_even_as_on_the_page():
    halves = changed(case("epa-17"), {"runs.0.points.*.stack_temperature": "300.25 degF"})
    assert "&quot;300.2&quot;" in part_of(LiveWorkbook(halves, "us").content, "xl/styles.xml")


def test_names_are_legal_and_distinct_whatever_the_ids():
    wanted = ["run_1-A_x", "run_1_A_x", "run_1_a_x", "run_é 2_x", "run_1_A_x_2"]
    given = ["run_1_A_x_4", "run_1_A_x", "run_1_a_x_3", "run___2_x", "run_1_A_x_2"]
    assert defined_names(wanted) == given
