import pytest

from graderstudio.datasets.services import edit_row
from graderstudio.reports.filters import read_filters
from graderstudio.reports.tables import ResultTable
from graderstudio.runs.scores import load_columns
from tests.support.making import CAPITALS, CONTAINS, make_run

pytestmark = pytest.mark.django_db


def found(table, text):
    (search,) = read_filters(table, [("q", text)])
    return table.positions[search.mask].tolist()


def test_a_search_is_kept_for_paging_and_sees_the_rows_as_its_run_did(django_assert_num_queries):
    first = make_run(CONTAINS)
    edit_row(row=first.dataset.rows_at().first(), data=CAPITALS[0] | {"output": "Oslo"})
    first.dataset.refresh_from_db()
    runs = first, make_run(CONTAINS, dataset=first.dataset)
    boards = [ResultTable(load_columns(run), None) for run in runs]
    assert [found(table, "OSLO") for table in boards] == [[4], [0, 4]]
    with django_assert_num_queries(0):
        assert found(boards[0], "OSLO") == [4]
