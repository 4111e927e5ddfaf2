"""A run can take up only the rows that are new to its graders."""

import pytest

from graderstudio.datasets.services import add_row
from graderstudio.graders.services import save_version
from graderstudio.runs.coverage import rows_not_yet_graded
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice
from tests.support.making import CAPITALS, CONTAINS, edit_cells, finish, make_run, tallies

pytestmark = pytest.mark.django_db


@pytest.fixture
def run():
    return make_run(CONTAINS)


def new_rows(run, version=None, **roles):
    run.dataset.refresh_from_db()
    choice = Choice.of(version or run.entries[0].version)
    return rows_not_yet_graded(run.dataset, [choice], run.roles | roles)


def test_added_and_edited_rows_are_new_but_a_changed_label_is_not(run):
    assert new_rows(run) == []
    add_row(dataset=run.dataset, data=CAPITALS[0])
    edit_cells(run.dataset, 1, expected="Roma")
    edit_cells(run.dataset, 2, human_label="fail")
    assert new_rows(run) == [1, 5]


def test_every_row_is_new_to_a_new_version_or_in_another_column(run):
    v2 = save_version(
        grader=run.entries[0].grader, definition=CONTAINS | {"operation": "eq"}, author=None
    )
    assert new_rows(run, v2) == [0, 1, 2, 3, 4]
    assert new_rows(run, output="input") == [0, 1, 2, 3, 4]


def test_the_start_page_grades_only_what_is_new(editor, run):
    fields = {"dataset": run.dataset_id, "graders": run.entries[0].grader.pk, "rows": "new"}
    assert "have scored every row" in editor.post("/runs/new/", fields).text
    assert Run.objects.count() == 1
    add_row(dataset=run.dataset, data=CAPITALS[0])
    editor.post("/runs/new/", fields)
    (tally,) = tallies(finish(Run.objects.first()))
    assert tally.graded == 1
    assert new_rows(run) == []
