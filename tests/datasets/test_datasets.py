import pytest

from graderstudio.common.errors import RefusedError
from graderstudio.datasets import services
from graderstudio.datasets.labels.questions import main_consensus
from graderstudio.datasets.models import Dataset, Label, Row
from graderstudio.datasets.sampling import sample
from graderstudio.datasets.selectors import positions_of, search_rows, stream_rows
from graderstudio.formats.errors import FileError
from graderstudio.interop.result_exports import spreadsheet
from tests.support.making import CAPITALS, CONTAINS, make_dataset, make_run, numbered

pytestmark = pytest.mark.django_db


def test_roles_are_guessed_around_the_ones_given():
    dataset = make_dataset(roles={"output": " EXPECTED"})
    assert dataset.roles == {"input": "input", "output": "expected", "label": "human_label"}


@pytest.mark.parametrize("name", ["March", "M" * 200])
def test_datasets_that_would_share_a_name_are_numbered(name):
    names = [make_dataset(name=typed).name for typed in (name, name, f" {name} ")]
    assert names == [name, f"{name[:190]} (2)", f"{name[:190]} (3)"]


def test_a_renamed_dataset_keeps_its_own_name_but_cannot_take_anothers():
    def rename(dataset, name):
        details = {"description": "", "is_model_labelled": False, "held_out_share": 0}
        services.describe_dataset(dataset=dataset, name=name, roles={}, **details)
        return Dataset.objects.get(pk=dataset.pk).name

    march, april = make_dataset(name="March"), make_dataset(name="April")
    assert (rename(march, "March"), rename(april, "March")) == ("March", "March (2)")


def test_a_failed_import_stores_nothing():
    class Broken(list):
        def __iter__(self):
            yield from numbered(1500)
            raise FileError("Line 1502 is broken.")

    with pytest.raises(FileError):
        make_dataset(Broken())
    with pytest.raises(RefusedError, match="Did you mean “output”"):
        make_dataset(roles={"output": "outptu"})
    with pytest.raises(FileError, match="“input” can't be read as labels"):
        make_dataset(roles={"label": "input"})
    assert (Dataset.objects.count(), Row.objects.count(), Label.objects.count()) == (0, 0, 0)


def test_a_guessed_label_column_that_holds_no_labels_is_just_a_column():
    assert "label" not in make_dataset([{"output": "a", "human_label": "sport"}]).roles


def test_an_empty_label_is_unlabelled():
    consensus = main_consensus(make_dataset([{"human_label": text} for text in ["Yes", "", "0"]]))
    assert [consensus.of(position) for position in range(3)] == [1, None, 0]


def test_values_are_stored_alike_on_every_database():
    row = {"z": {"b": 1.10, "a": 10**30}, "a": "x\x00y\ud800", "n": float("nan"), "t": "\\u0000"}
    ((_, stored),) = stream_rows(make_dataset([row]))
    assert stored == {"z": row["z"], "a": "x\ufffdy\ufffd", "n": None, "t": "\\u0000"}
    assert list(stored["z"]) == ["b", "a"]


def test_search_folds_case_in_any_script_and_takes_wildcards_as_text():
    dataset = make_dataset([{"output": "ПРИВЕТ"}, {"output": "100% sure"}, {"output": "1000 sure"}])
    assert positions_of(search_rows(dataset, "привет")) == [0]
    assert positions_of(search_rows(dataset, "100%")) == [1]
    assert positions_of(search_rows(dataset, "output")) == []


def test_an_old_run_still_shows_the_row_that_it_graded():
    run = make_run(CONTAINS)
    row = run.dataset.rows_at().get(position=0)
    services.edit_row(row=row, data=CAPITALS[0] | {"output": "Lyon", "human_label": "fail"})
    services.add_row(dataset=run.dataset, data=CAPITALS[1])
    dataset = Dataset.objects.get()
    assert [data["output"] for _, data in stream_rows(dataset)][::5] == [
        "Lyon",
        CAPITALS[1]["output"],
    ]
    assert [line["output"] for line in spreadsheet(run)[1]] == [row["output"] for row in CAPITALS]
    assert (main_consensus(dataset).of(0), main_consensus(dataset).of(5)) == (0, 1)


def test_an_edit_of_a_replaced_row_is_refused():
    row = make_dataset().rows_at().first()
    services.edit_row(row=row, data=CAPITALS[1])
    with pytest.raises(RefusedError):
        services.edit_row(row=row, data=CAPITALS[2])


def test_a_larger_sample_holds_a_smaller_one():
    dataset = make_dataset(numbered(200))
    assert set(sample(dataset, 10)) < set(sample(dataset, 50))
    assert sample(dataset, 10) != list(range(10))
