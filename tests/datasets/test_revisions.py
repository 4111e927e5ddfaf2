import numpy as np
import pytest
from django.utils.html import strip_tags
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from graderstudio.datasets.revisions import changes_of, rows_that_differ
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.datasets.services import add_row, edit_row, revise_rows
from tests.support.making import CAPITALS, edit_cells, make_dataset

pytestmark = pytest.mark.django_db


def test_each_revision_is_recorded_with_its_kind_rows_and_columns(person):
    dataset = make_dataset()
    add_row(dataset=dataset, data=CAPITALS[0])
    dataset.refresh_from_db()
    row = dataset.rows_at().first()
    edit_row(row=row, data=row.data | {"input": "?", "output": "!"}, author=person("editor"))
    changes = dict.fromkeys([0, 1, 2], lambda data: data | {"new": "x"})
    revise_rows(dataset=dataset, changes=changes, columns=["new"])

    recorded = [
        (each.number, each.kind, each.row_count, [change.column for change in each.changes.all()])
        for each in dataset.revisions.all()
    ]
    assert recorded == [
        (1, "import", 5, []),
        (2, "add_rows", 1, []),
        (3, "edit", 1, ["input", "output"]),
        (4, "add_column", 3, ["new"]),
    ]
    assert dataset.revisions.get(number=3).author == person("editor")
    assert not dataset.revisions.filter(created_at=None).exists()


def test_saving_a_row_unchanged_makes_no_revision():
    dataset = make_dataset()
    edit_cells(dataset, 0)
    assert dataset.revision == 1


def test_a_rows_page_gives_its_key_and_its_history(editor):
    dataset = make_dataset([{"id": "T-17", "output": "x"}, {"id": "", "output": "y"}])
    page = editor.get(f"{dataset.get_absolute_url()}rows/1/edit/")
    fields = {"seen": page.context["row"].pk, "cell_0": "T-17", "cell_1": "z"}
    page = editor.post(f"{dataset.get_absolute_url()}rows/1/edit/", fields, follow=True)
    assert page.context["key"] == "T-17"
    assert "Edited (output) just now by Editor." in strip_tags(page.text)
    other = editor.get(f"{dataset.get_absolute_url()}rows/2/")
    assert other.context["key"] == "2"
    assert "Edited" not in other.text


CELLS = st.dictionaries(st.sampled_from("ab"), st.sampled_from(["x", "y", None]))
REVISIONS = st.lists(st.dictionaries(st.integers(0, 2), CELLS, min_size=1), max_size=5)


@given(REVISIONS)
@hypothesis_settings(max_examples=30)
def test_the_record_agrees_with_the_rows_between_any_two_revisions(revisions):
    dataset = make_dataset([{"a": "x", "b": "x"}] * 3)
    for edits in revisions:
        changes = {at: lambda data, cells=cells: data | cells for at, cells in edits.items()}
        revise_rows(dataset=dataset, changes=changes)
    dataset.refresh_from_db()
    states = {n: rows_by_position(dataset, range(3), n) for n in range(1, dataset.revision + 1)}

    cases = [(position, first) for position in range(3) for first in states]
    positions, firsts = np.array(cases).T
    for second in states:
        expected = [states[first][at] != states[second][at] for at, first in cases]
        found = rows_that_differ(changes_of(dataset), positions, firsts, second)
        assert found.tolist() == expected
