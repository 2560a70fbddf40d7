import csv
import io
import json

import pytest

from config.cli import main
from runs.exports.plain import as_csv
from tests.libreoffice import Values
from tests.methods.support import CASE_NAMES, CASES, case, changed, result_of

DIESEL = str(CASES / "epa-5-diesel-boiler.json")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_the_csv_has_every_value_of_the_json(name):
    result = result_of(case(name), "us")
    found = {
        (row["run"], row["key"]): {"value": float(row["value"]), "unit": row["unit"]}
        for row in rows_of(as_csv(result))
        if row["record"] in ("result", "average") and row["value"]
    }
    scopes = {run["id"]: run["results"] for run in result["runs"]} | {"": result["average"]}
    assert found == {(run, k): v for run, values in scopes.items() for k, v in values.items()}


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t1", "\r1", " =1"])
def test_text_like_a_formula_stays_text_in_the_csv(text):
    result = result_of(case("epa-17") | {"limits": [{"result": "pm_rate", "value": "1 kg/h"}]})
    result["runs"][0]["id"] = result["limits"][0]["citation"] = text
    rows = rows_of(as_csv(result))
    assert next(row["run"] for row in rows if row["record"] == "run") == f"'{text}"
    assert next(row["clause"] for row in rows if row["record"] == "limit") == f"'{text}"


def test_a_negative_result_stays_a_number():
    nets = {"filter": {"net": "-0.5 mg"}, "rinse": {"net": "0.2 mg"}}
    rows = rows_of(as_csv(result_of(changed(case("epa-17"), {"runs.0.containers": nets}))))
    mass = next(row for row in rows if row["key"] == "pm_mass")
    assert (mass["value"], mass["figure"]) == ("-0.3", "-0.30")


def test_the_commands_agree(tmp_path, capsysbinary):
    main(["calc", DIESEL, "--json"])
    run = json.loads(capsysbinary.readouterr().out)["runs"][0]
    main(["calc", DIESEL, "--csv"])
    rows = rows_of(capsysbinary.readouterr().out.decode())
    main(["workbook", DIESEL, "-o", str(tmp_path / "out.xlsx")])
    named = Values((tmp_path / "out.xlsx").read_bytes()).named
    rate = run["results"]["pm_rate"]["value"]
    assert float(next(row["value"] for row in rows if row["key"] == "pm_rate")) == rate
    assert named[f"run_{run['id']}_pm_rate"] == rate


@pytest.mark.parametrize(
    ("output", "reason"), [("test.json", "would overwrite"), ("no/out.xlsx", "No such file")]
)
def test_a_workbook_that_cannot_be_written_is_refused(tmp_path, capsys, output, reason):
    source = tmp_path / "test.json"
    source.write_text(json.dumps(case("epa-17")))
    with pytest.raises(SystemExit, match="2"):
        main(["workbook", str(source), "-o", str(tmp_path / output)])
    assert reason in capsys.readouterr().err
    assert json.loads(source.read_text()) == case("epa-17")
