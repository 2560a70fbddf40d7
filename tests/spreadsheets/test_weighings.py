"""Logs as people save them. Expected values are typed here from the files' own text."""

import io
import json
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from config.cli import main
from core.spreadsheets import limits
from core.spreadsheets.errors import TableError, Unanswered
from core.spreadsheets.weighings import open_log, read_log

FILES = Path(__file__).parent.parent / "files"
HEADER = "Item,Stage,Weighed at,Mass (g)"
CLEAN = (
    f"{HEADER},Note\nF-1,tare,2026-03-16 08:05,0.3710,20 °C\nF-1,final,2026-03-24 14:45,0.3931,\n"
)
EXPECTED = [
    ("F-1", "tare", "2026-03-16 08:05:00", "0.3710 g"),
    ("F-1", "final", "2026-03-24 14:45:00", "0.3931 g"),
]


def log_of(content, **answers):
    data = content.encode() if isinstance(content, str) else content
    return read_log(open_log(data, answers))


def read(content, **answers):
    weighings = log_of(content, **answers).weighings
    return [(each.item, each.stage, str(each.at), str(each.mass)) for each in weighings]


def asked(content):
    with pytest.raises(Unanswered) as raised:
        log_of(content)
    return [question.key for question in raised.value.questions]


def one_row(at="2026-03-16 08:05", mass="0.3710", heading="Mass (g)"):
    return f'Item,Stage,Weighed at,{heading}\nF-1,tare,"{at}","{mass}"\n'


def workbook(start=0, **sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows, start):
                sheet.write_row(number, start, row)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850")),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Weighing log; room 2\nBalance,AB-1,Date,2026-03-24\n\n" + CLEAN.replace("\n", "\n,,,,\n"),
        CLEAN.upper(),
        CLEAN.replace("(g)", "（g）").replace("0.3710", "０．３７１０"),
        CLEAN.replace("Note", "Note,Comments"),
        CLEAN.replace("Mass (g)", "mass_g"),
        CLEAN.replace("Mass (g),Note", "Mass,Note\n,,,(g),"),
        CLEAN.replace("Note", "RH (%)\n-,-,-,g,-").replace("20 °C", "41"),
        CLEAN + "Total,,,0.7641,\n",
        "Filter ID,Tare date,Tare time,Tare g,Final date,Final time,Final g\n"
        "F-1,16/03/2026,8:05,0.3710,24/03/2026,2:45 pm,0.3931\n",
    ],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(saved):
    assert read(saved) == EXPECTED


@pytest.mark.parametrize(
    "at",
    [
        "2026/3/16 14:05",
        "16.03.2026 14:05:00",
        "3/16/26 2:05 PM",
        "16-Mar-26 14:05",
        "Monday, March 16th, 2026 at 2:05 p.m.",
        "2026-03-16T14:05:00.000",
        "20260316T1405",
        "46097.5868055556",
    ],
)
def test_spellings_of_a_time(at):
    assert read(one_row(at))[0][2] == "2026-03-16 14:05:00"


@pytest.mark.parametrize(
    ("content", "at"),
    [
        (one_row("3/16/2026 12:05 AM"), "2026-03-16 00:05:00"),
        (one_row("2026-03-16T08:05-05:00"), "2026-03-16 08:05:00-05:00"),
        (one_row().replace("Weighed at", "Weighed at (UTC)"), "2026-03-16 08:05:00+00:00"),
        (one_row("2026-03-16"), "2026-03-16"),
        (one_row("03/04/2026") + "F-2,tare,25/04/2026,0.3710", "2026-04-03"),
    ],
)
def test_a_time_says_what_the_log_says_and_no_more(content, at):
    assert read(content)[0][2] == at


@pytest.mark.parametrize(
    ("heading", "cell", "mass"),
    [
        ("MASS (MG)", "371.0", "371.0 mg"),
        ("Mass [ug]", "371 000", "371000 µg"),
        ("MASS (µg)".upper(), "371,000.5", "371000.5 µg"),
        ("Weight in mg", "68.421,5", "68421.5 mg"),
        ("Mass (g)", "371.0mg", "371.0 mg"),
        ("Mass", "0,371 g", "0.371 g"),
    ],
)
def test_units_and_numbers(heading, cell, mass):
    assert read(one_row(mass=cell, heading=heading))[0][3] == mass


@pytest.mark.parametrize(
    ("content", "key", "answer", "expected"),
    [
        (one_row("03/04/2026"), "dates", "mdy", "2026-03-04"),
        (one_row("03/04/2026"), "dates", "dmy", "2026-04-03"),
        (one_row(mass="1,234"), "decimal", "comma", "1.234 g"),
        (one_row(mass="1,234") + "F-2,tare,,0.3710", "decimal", "point", "1234 g"),
        (one_row(mass="1.234").replace(",", ";"), "decimal", "comma", "1234 g"),
        (one_row(heading="Mass"), "unit:mass", "mg", "0.3710 mg"),
        (one_row(heading="Mass (?g)", mass="371"), "unit:mass", "µg", "371 µg"),
        ("Item,Mass (g)\nF-1,0.3710", "stage", "final", "final"),
        (one_row().replace("F-1", "Ř-1").encode("cp1250"), "encoding", "cp1250", "Ř-1"),
    ],
)
def test_what_could_be_read_two_ways_is_asked(content, key, answer, expected):
    assert asked(content) == [key]
    assert expected in read(content, **{key: answer})[0]


def test_a_humidity_stored_as_a_fraction_is_asked_about():
    content = workbook(Log=[["Item", "Tare (g)", "RH"], ["F-1", 0.3712, 0.61]])
    assert asked(content) == ["humidity"]
    assert log_of(content, humidity="fraction").weighings[0].conditions == (("humidity", "61 %"),)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "no weighings"),
        (one_row(mass=""), "no row has a mass"),
        (one_row(mass="-0.3710"), "Row 2: Mass cannot be below"),
        (one_row(mass="0.37 gr"), "Row 2: “0.37 gr” under “Mass .g.” is not in g, mg"),
        (one_row(mass="<0.1"), "not a number"),
        (one_row("2026-02-30"), "not a date"),
        (one_row("2026-03-16 13:05 AM"), "not a time of day"),
        (one_row("13/03/2026") + "F-2,tare,03/14/2026,0.3710", "order of day and month"),
        (one_row().replace("tare", "wet"), "should be tare or final"),
        (one_row().replace("F-1", ""), "ID is required"),
        (one_row().replace("F-1", "1.23E+11"), "rounded the ID"),
        (f"{HEADER},Note\nF-1,tare,2026-03-16,68,4215,", "6 cells under 5 headings"),
        (CLEAN.replace("20 °C", '"open'), "Row 2 cannot be split"),
        (CLEAN.replace("Note", "Weight (g)"), "both look like"),
        ("Thing,Heft\nF-1,0.3710", "no column is known to hold the filter"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither a CSV"),
        (workbook(Log=[["Item"]])[:-40], "damaged"),
        (workbook(start=16000, Log=[["Item"]]), "at most 100,000 rows"),
        (HEADER + "\n" * (limits.MOST_ROWS + 1), "at most 100,000 rows"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_bad_input_names_its_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        log_of(content)


def test_a_small_workbook_that_unpacks_to_a_large_one_is_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(limits.MOST_UNPACKED_BYTES + 1))
    with pytest.raises(TableError, match="Unpacked"):
        log_of(buffer.getvalue())


def test_a_workbook_keeps_its_zeros_and_its_row_numbers():
    rows = [
        HEADER.split(","),
        ["F-1", "tare", datetime.fromisoformat("2026-03-16 08:05"), 0.371],
        ["F-1", "final", datetime.fromisoformat("2026-03-24 14:45"), 0.371 + 0.0221],
    ]
    content = workbook(start=2, Cover=[["Lab 2"]], Log=rows)
    assert read(content) == EXPECTED
    assert [each.row for each in log_of(content).weighings] == [4, 5]
    assert asked(workbook(March=rows, April=rows)) == ["sheet"]


def test_mtl_report_is_in_milligrams_and_an_unweighed_filter_is_not_zero():
    content = (FILES / "mtl.csv").read_bytes()
    assert [(item, stage, mass) for item, stage, _, mass in read(content)] == [
        ("T7001", "tare", "141.2034 mg"),
        ("T7001", "final", "141.9871 mg"),
        ("T7002", "tare", "139.8810 mg"),
        ("T7002", "final", "140.0105 mg"),
        ("T7003", "tare", "142.0457 mg"),
    ]
    assert "An empty or zero mass is not a weighing: row 8." in log_of(content).remarks


def test_one_row_per_filter_in_a_windows_code_page():
    content = (FILES / "one-row-per-filter.csv").read_text("utf-8").encode("cp1252")
    assert read(content)[3:] == [
        ("Q-102", "final", "2026-03-24 10:05:00", "151.940 mg"),
        ("Q-103", "tare", "2026-03-16 09:08:00", "149.550 mg"),
    ]
    assert log_of(content).weighings[0].note == "café au lait colour"


def test_corrected_masses_win_and_repeats_are_all_read():
    corrected = "Filter ID,Pretest (mg),Corrected Pretest\nT1,141.0001,141.2034"
    assert [row[3] for row in read(corrected)] == ["141.2034 mg"]
    repeats = "ID,Tare 1 (g),Tare 2 (g),Date\nF-1,0.3712,0.3710,2026-03-16"
    assert [row[2:] for row in read(repeats)] == [("None", "0.3712 g"), ("None", "0.3710 g")]
    assert "Columns not read: “Date”." in log_of(repeats).remarks


def test_every_row_is_accounted_for():
    header = "Analyst,Item,Tare (g)"
    log = log_of(f"Title\n{header}\nMax,F-1,0.3712\n\nMax,F-2,\n{header}\n,Mean,0.3712\n# end")
    assert [each.row for each in log.weighings] == [3]
    assert log.set_aside == {
        "Above the header": [1],
        "Header": [2, 6],
        "Empty": [4],
        "Not weighed yet": [5],
        "Total or average": [7],
        "Comment": [8],
    }


def test_the_command_prints_a_log(capsys):
    main(["read", "weighings", str(FILES / "weighings.csv")])
    weighings = json.loads(capsys.readouterr().out)["weighings"]
    assert len(weighings) == 9
    first = {"item": "F-0412", "stage": "tare", "at": "2026-03-16T08:05:00", "mass": "0.3712 g"}
    assert weighings[0] == first


def test_the_command_names_the_flag_that_answers_its_question(tmp_path, capsys):
    file = tmp_path / "log.csv"
    file.write_text("Nr,Stage,Date,Heft\nF-1,pre,03/04/2026,371.2")
    command = ["read", "weighings", str(file)]
    for hint, flags in {
        "--column HEADING=FIELD": ["--column", "nr=item", "--column", "4=mass"],
        "--unit mass=g|mg": ["--unit", "mass=mg"],
        "--dates dmy|mdy": ["--dates", "dmy"],
    }.items():
        with pytest.raises(SystemExit, match="2"):
            main(command)
        assert hint in capsys.readouterr().err
        command += flags
    main(command)
    assert json.loads(capsys.readouterr().out)["weighings"] == [
        {"item": "F-1", "stage": "tare", "at": "2026-04-03", "mass": "371.2 mg"}
    ]
