"""A few seconds of what `scripts/fuzz.py` does at length."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzzing import targets

FILES = Path(__file__).parent.parent / "files"
DIGITS = [*"0123456789.,-+ e'", "−", "٣", "²", "½", "000", "e-30", "e999", "9" * 15, "\n", "\xa0"]


def damaged(samples, pieces):
    """A sound sample, with a few stretches replaced."""

    def apply(sample, edits):
        for place, length, piece in edits:
            place %= len(sample) + 1
            sample = sample[:place] + piece + sample[place + length :]
        return sample

    edit = st.tuples(st.integers(0, 2000), st.integers(0, 2), st.sampled_from(["", *pieces]))
    return st.builds(apply, st.sampled_from(samples), st.lists(edit, max_size=3))


def table(*names):
    samples = ["\n".join((FILES / name).read_text("utf-8").splitlines()[:7]) for name in names]
    return damaged(samples, [*DIGITS, *'";\t#%', "\r", "\x00"]).map(str.encode)


INPUTS = {
    "quantity": damaged(["0.80 in H2O", "1,5 m³/min", "2.5e-3 °C", "1"], [*DIGITS, *"/*^gm"]),
    "number_cell": damaged(["1,234.50 g", "1.234,5", "- 0,371", "1 234"], DIGITS),
    "date_cell": damaged(
        ["2026-03-16T08:05:30-05:00", "16/03/26 2:05 pm", "March 16th 2026", "46097.25"],
        [*DIGITS, *"/:"],
    ),
    "balance_line": damaged(
        ["S S   100.00 g", "N + 123.5[6]g ", "ST,+000.1278,  g", "   -12.73 mg NET"],
        [*DIGITS, *"?TDUk[]"],
    ),
    "weighing_log": table("weighings.csv", "mtl.csv", "one-row-per-filter.csv"),
    "point_table": table("field-sheet.csv"),
    "worksheet": damaged([targets.workbook_parts()[targets.SHEET].decode()], DIGITS).map(
        str.encode
    ),
    "json_text": damaged(
        [r'{"a": [1, -0.50e+3, "\ud83d\ude00"], "b": {}}'], [*DIGITS, *'"[]{}\\', "NaN"]
    ).map(str.encode),
    "calculation": st.binary(min_size=4, max_size=16),
}


@pytest.mark.parametrize("name", INPUTS)
def test_a_parser_refuses_or_reads_what_is_there(name):
    @settings(max_examples=40 if name == "calculation" else 150, deadline=None, derandomize=True)
    @given(INPUTS[name])
    def holds(value):
        getattr(targets, name)(value)

    holds()
