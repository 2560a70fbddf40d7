import pytest

from benchmarks.load.firm import Firm
from benchmarks.load.pages import main_pages, queries_of
from runs.models import Run

ROWS_A_PAGE = 50
LISTS = ("Media", "Working standard", "Lab overview", "History", "API")


@pytest.mark.drill
@pytest.mark.one_database
def test_no_main_page_makes_more_queries_as_the_firm_grows(db, quick_pdfs):
    firm = Firm()
    firm.sign_for_a_client(facilities=1, years=1)
    firm.begin_work()
    few = {page: queries_of(page) for page in main_pages()}

    firm.grow_to(27)
    firm.add_waiting(2)

    assert Run.objects.count() == 27 + 5 * 3
    assert {page: queries_of(page) for page in few} == few
    # A list that is full at both sizes could hide a query for each row.
    assert max(count for page, count in few.items() if page.name.startswith(LISTS)) < ROWS_A_PAGE
