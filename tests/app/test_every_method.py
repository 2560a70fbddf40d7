import pytest

from methods.published.registry import METHODS
from reports.models import Draft
from runs.calculating import standing_of
from tests import pdf
from tests.methods.support import CASE_NAMES, case

FIRST_CASE_OF = {case(name)["method"]: name for name in reversed(CASE_NAMES)}


@pytest.mark.one_database
@pytest.mark.parametrize("method_id", METHODS)
def test_from_rows_to_a_pdf(world, method_id):
    test_file = case(FIRST_CASE_OF[method_id])
    test = world.test(test_file | {"runs": test_file["runs"][:2]})
    world.draft(test.programme)
    text = pdf.text_of(Draft.objects.get().file.path)
    assert METHODS[method_id].citation in text
    rows = [row for group in standing_of(test).result()["table"] for row in group["rows"]]
    figures = [row["runs"][0]["figure"] for row in rows if row["runs"][0]["figure"]]
    assert figures
    assert [figure for figure in figures if f" {figure} " not in text] == []
