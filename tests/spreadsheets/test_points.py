import io
import json
from pathlib import Path

import pytest
import xlsxwriter

from config.cli import main
from core.spreadsheets.errors import TableError, Unanswered
from core.spreadsheets.point_columns import point_inputs, vocabulary_of
from core.spreadsheets.points import open_sheet, read_sheet
from methods.published.registry import METHODS
from methods.quantities.units import pretty_unit
from methods.schema.inputs import Measure
from tests.methods.support import case

PATH = Path(__file__).parent.parent / "files" / "field-sheet.csv"
SAMPLE = PATH.read_text()
HEADER, BODY = SAMPLE.split("\n", 1)
POINTS = case("epa-5-us-units")["runs"][0]["points"]


def sheet_of(data, answers=None, method="epa-5"):
    inputs = point_inputs(METHODS[method])
    data = data.encode() if isinstance(data, str) else data
    return read_sheet(open_sheet(data, inputs, answers or {}), inputs)


def read(data, answers=None, method="epa-5"):
    return list(sheet_of(data, answers, method).points.values())


def asked(data, method="epa-5"):
    with pytest.raises(Unanswered) as raised:
        read(data, method=method)
    return [question.key for question in raised.value.questions]


def test_the_command_prints_the_points_of_the_worked_case(capsys):
    main(["read", "points", str(PATH)])
    assert json.loads(capsys.readouterr().out) == {"points": POINTS}


@pytest.mark.parametrize(
    "data",
    [
        SAMPLE.encode("utf-16"),
        SAMPLE.replace("(F)", "(°F)").replace("ft3", "ft³").encode("cp1252"),
        SAMPLE.replace(",", ";").replace(".", ","),
        f"Boiler 1\nRun,1\n\n{SAMPLE}\nAverage,5,,0.84\nChecked by the crew chief",
        SAMPLE.replace("Delta ", "∆").replace("in H2O", "in. w.c.").replace("ft3", "cu ft"),
        SAMPLE.replace("(in H2O)", '("H2O)').replace("(min)", "[minutes]"),
        "Pt,Dwell,DGM,Δp,ΔH,Ts,Hot box,Impinger,DGM in,DGM out,Vac\n"
        f",min,cf,inH2O,inH2O,°F,°F,°F,°F,°F,inHg\nStart,,278.5\n{BODY}",
    ],
    ids=["utf-16", "cp1252", "decimal commas", "titles", "signs", "inch marks", "row of units"],
)
def test_the_sample_as_people_save_it(data):
    assert read(data) == POINTS


def test_a_workbook():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row("B3", ["Point", "Δp (Pa)", "Stack temp (°C)"])
        sheet.write_row("B4", [1, 199.5, 154])
    assert read(file.getvalue()) == [{"id": "1", "dp": "199.5 Pa", "stack_temperature": "154 degC"}]


@pytest.mark.parametrize("method", METHODS)
def test_each_of_a_methods_inputs_is_found_by_its_label_and_by_its_key(method):
    inputs = point_inputs(METHODS[method])
    vocabulary = vocabulary_of(inputs)
    for key, spec in inputs.items():
        for unit in spec.unit_choices("us") if isinstance(spec, Measure) else [""]:
            for name in (spec.label, key):
                heading = vocabulary.recognise(0, f"{name} ({pretty_unit(unit)})")
                assert (heading.column.key, heading.column.unit_for(heading.unit)) == (key, unit)


def test_a_root_is_not_taken_for_the_reading():
    sheet = sheet_of("Point,√Δp,ΔH@ (inH2O),Stack (F)\nA1,0.9,1.84,310")
    assert sheet.points == {2: {"id": "A1", "stack_temperature": "310 degF"}}
    assert sheet.remarks == ["Columns not read: “√Δp”, “ΔH@ (inH2O)”."]


def test_a_gap_is_left_empty_and_mentioned():
    sheet = sheet_of("Point,dp (Pa),dh (Pa)\nA1,n/a,2\nA2,1,2")
    assert sheet.points[2] == {"id": "A1", "dh": "2 Pa"}
    assert sheet.remarks == ["Δp has no reading in row 2."]


def test_a_unit_is_never_assumed():
    data = "Point,Stack temp\nA1,310"
    assert asked(data) == ["unit:stack_temperature"]
    assert read(data, {"unit": "K"})[0]["stack_temperature"] == "310 K"


def test_time_so_far_is_not_taken_for_time_at_a_point():
    data = "Point,Time (min)\nA1,5\nA2,10\nA3,17.5"
    assert asked(data) == ["times"]
    for answer, minutes in (("elapsed", ["5", "5", "7.5"]), ("each", ["5", "10", "17.5"])):
        found = [point["duration"] for point in read(data, {"times": answer})]
        assert found == [f"{each} min" for each in minutes]


def test_a_clock_set_back_at_each_port_is_not_added_up():
    data = "Point,Time (min)\nA1,5\nA2,10\nB1,5\nB2,10"
    assert asked(data) == ["times"]
    with pytest.raises(TableError, match="must always rise"):
        read(data, {"times": "elapsed"})


def test_ports_and_runs_are_written_only_where_they_change():
    data = "Run,Port,Point,dp (Pa)\n1,A,1,10\n2,A,1,20\n,,2,21\n,B,1,22"
    assert asked(data) == ["run"]
    sheet = sheet_of(data, {"run": "2"})
    assert [point["id"] for point in sheet.points.values()] == ["A1", "A2", "B1"]
    assert sheet.set_aside["Another run"] == [2]


def test_a_fraction_is_not_taken_for_a_percentage():
    data = "Interval,CO2 (%)\n1,0.08"
    assert asked(data, "epa-5h") == ["share:co2"]
    assert read(data, {"share:co2": "fraction"}, "epa-5h")[0]["co2"] == "8 %"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (HEADER, "holds no points"),
        ("dp (Pa),dh (Pa)\n1,2", "name the points"),
        ("Point,dp (Pa)\nA1,1\n,2", "Row 3: It has readings, but does not name"),
        ("Point,dp (Pa)\n1-Jan,1", "Row 2: A spreadsheet has made the point a date"),
        ("Point,dp (Pa)\nA1,-1", "Row 2: Δp cannot be negative"),
        ("Point,dp (Pa)\nA1,#REF!", "Row 2: “#REF!”.* is not a number"),
        ("Point,dp (Pa)\nA1,0,8", "Row 2: It has 3 cells"),
        ("Point,Time (min)\nA1,08:05", "Row 2"),
    ],
)
def test_a_fault_names_its_row_and_cause(data, cause):
    with pytest.raises(TableError, match=cause):
        read(data)
