import pytest

from labweights.report_text import Sought, read_report

SOUGHT = [
    Sought("f1", ["J1-01", "0412"], ["1"], "Filter"),
    Sought("r1", ["J1-02"], ["1"], "Acetone rinse"),
    Sought("w1", [], ["1"], "Whole catch"),
    Sought("f2", ["J1-010"], ["2"], "Filter"),
    Sought("b", ["J1-07"], None, "Acetone blank"),
]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("J1-01 Filter 19.2", {"f1": {"net": "19.2"}}),
        ("j1-010\t<0.1", {"f2": {"net": "<0.1"}}),
        ("0412  −0.3 mg  12/01/2026", {"f1": {"net": "-0.3 mg"}}),
        ("Run 1 acetone wash 140 mL < 0.5 mg", {"r1": {"net": "<0.5 mg", "volume": "140 mL"}}),
        ("Acetone Blank 200 ml 0.4", {"b": {"net": "0.4", "volume": "200 mL"}}),
        ("R2 Filter 7.5", {"f2": {"net": "7.5"}}),
        ("Run 1 total particulate 28.2", {"w1": {"net": "28.2"}}),
        ("Run 1 filter 0.3712 0.3904 19.2", {"f1": {"net": "19.2 mg"}}),
        ("Sample Tare Final Net (g)\nJ1-01 0.3712 0.3904 0.0192", {"f1": {"net": "0.0192 g"}}),
        ("Sample ID   Net weight, g\nJ1-01 0.1234", {"f1": {"net": "0.1234 g"}}),
        (
            "ID\tNet (mg)\tVolume (mL)\tMDL\nJ1-02\t9.0\t140\t0.1",
            {"r1": {"net": "9.0 mg", "volume": "140"}},
        ),
    ],
)
def test_lines_that_are_read(text, found):
    assert read_report(text, SOUGHT) == (found, [])


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("J1-02 9.0 140", "several figures"),
        ("J1-01 0.3712 0.3904 0.0192", "several figures"),
        ("J1-01 0.3712 0.3904 18.2", "several figures"),
        ("J1-01 ND", "no mass"),
        ("J1-01 ND 0.1", "non-detect"),
        ("J1-01 >200", "no mass"),
        ("J1-01 J1-02 28.2", "several samples"),
        ("Run 3 filter 5.0", "no sample"),
        ("Water blank 0.2", "no sample"),
        ("Run 1 filter blank 0.2", "no sample"),
        ("Run 1 water rinse 0.2", "no sample"),
        ("Run 1 filter tare 371.2 mg", "gross"),
        ("J1-01 19.2\nRun 1 filter 12.9", "neither is used"),
    ],
)
def test_nothing_is_guessed(text, why):
    found, (remark,) = read_report(text, SOUGHT)
    assert not found
    assert why in remark


def test_quoted_cells_and_wide_brackets_keep_the_headings_unit():
    text = '"Sample"\t"Net mass （g）"\n"J-1-01"\t"0.0192"'
    sought = [Sought("filter", ["J-1-01"], ["1"], "Filter")]
    assert read_report(text, sought) == ({"filter": {"net": "0.0192 g"}}, [])
