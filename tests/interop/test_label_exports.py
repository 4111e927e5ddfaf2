"""Labels leave with every export, and come back without loss."""

import json
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.labels.answers import Answers
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.labels.labelling import give_label, settle_label
from graderstudio.datasets.models import Label, Question
from graderstudio.formats.tables.label_files import read_label_file
from graderstudio.formats.tables.reading import open_table
from graderstudio.formats.tables.writing import write_table
from tests.support.making import CAPITALS, CONTAINS, edit_cells, make_dataset, make_run

pytestmark = pytest.mark.django_db

FORMATS = pytest.mark.parametrize("extension", ["csv", "xlsx", "jsonl"])
ROWS = [row | {"new": row["expected"]} for row in CAPITALS]
MAIN = "human_label (output)"


@pytest.fixture
def dataset(person):
    """With imported, corrected, noted and outdated labels, of three kinds and two columns."""
    dataset = make_dataset(ROWS)
    ana, bo = person("reviewer", "Ana"), person("reviewer", "Bo")
    main = dataset.questions.get()
    settle_label(question=main, position=2, user=ana, value=0)
    give_label(question=main, position=2, user=bo, value=0, origin="picked", note="=Misspelt, “x”")
    new = Answers.latest(dataset, "new")
    give_label(question=main, answers=new, position=4, user=ana, value=1, origin="random")
    clarity = dataset.questions.create(name="Clear?", kind="scale", low=0, high=5)
    give_label(question=clarity, position=0, user=ana, value=1, origin="picked", note="Curt\nBare")
    pair = dataset.questions.create(name="Better?", kind="pair", candidates=["output", "new"])
    give_label(question=pair, position=1, user=bo, value=0.5, origin="random")
    edit_cells(dataset, 3, output="Lima")
    return dataset


@pytest.fixture
def download(editor, tmp_path):
    def fetch(url, client=editor, **query):
        response = client.get(url, query)
        path = tmp_path / response.filename
        path.write_bytes(response.getvalue())
        return path

    return fetch


def rows_of(path):
    return list(open_table(path).rows())


def column_of(path, name):
    return [row.get(name) or None for row in rows_of(path)]


def every_label_url(dataset, extension):
    return f"/review/data/{dataset.pk}/labels.{extension}"


def upload(client, dataset, path):
    fields = {"from_file": "", "file": SimpleUploadedFile(path.name, path.read_bytes())}
    return client.post(f"/review/data/{dataset.pk}/import/", fields, follow=True)


def consensus_of(dataset):
    dataset.refresh_from_db()
    return {
        (question.name, question.kind, each.answers.column): (
            each.positions.tolist(),
            each.values.tolist(),
        )
        for question in dataset.questions.all()
        for each in load_consensus(question).by_column()
    }


def labels_of(dataset):
    fields = ["position", "answer_column", "rater", "author", "value", "note", "origin", "given_at"]
    labels = Label.objects.filter(question__dataset=dataset).values_list("question__name", *fields)
    return sorted(labels, key=repr)


def questions_of(dataset):
    fields = ["name", "kind", "low", "high", "candidates", "is_model_labelled"]
    return list(Question.objects.filter(dataset=dataset).order_by("name").values_list(*fields))


@FORMATS
def test_a_dataset_is_exported_with_its_settled_labels_and_notes(download, dataset, extension):
    path = download(f"{dataset.get_absolute_url()}export.{extension}")
    assert column_of(path, "human_label") == ["pass", "pass", "pass", "fail", "fail"]
    assert column_of(path, f"{MAIN}: label") == ["Pass", "Pass", "Fail", None, "Fail"]
    assert column_of(path, f"{MAIN}: notes") == [None, None, "Bo: =Misspelt, “x”", None, None]
    assert column_of(path, "human_label (new): label") == [None, None, None, None, "Pass"]
    assert column_of(path, "Better?: label") == [None, "Tie", None, None, None]


def test_a_run_is_exported_with_the_labels_of_what_it_graded(download, person):
    run = make_run(CONTAINS)
    question = run.dataset.questions.get()
    settle_label(question=question, position=2, user=person("reviewer"), value=0)
    edit_cells(run.dataset, 3, output="Lima", human_label="pass")
    settled = ["Pass", "Pass", "Fail", "Fail", "Fail"]
    assert column_of(download(f"{run.get_absolute_url()}export.csv"), f"{MAIN}: label") == settled
    lines = rows_of(download(f"{run.get_absolute_url()}export.jsonl"))
    assert [line["labels"]["human_label"]["label"] for line in lines] == settled


@FORMATS
def test_an_exported_dataset_comes_back_with_its_corrected_labels(download, dataset, extension):
    path = download(f"{dataset.get_absolute_url()}export.{extension}")
    copy = import_dataset(source=open_table(path), name="Copy")
    assert consensus_of(copy) == consensus_of(dataset)
    assert questions_of(copy) == questions_of(dataset)
    assert Label.objects.get(question__dataset=copy, note__contains="Curt").origin == "picked"
    assert f"The labels of “human_label” are from “{MAIN}: label”." in copy.notes
    again = download(f"{copy.get_absolute_url()}export.{extension}")
    assert rows_of(again) == rows_of(path)


def added_again(path, edits):
    """Return an export as a new dataset, after changing cells in some rows as a spreadsheet would."""
    rows = [row | edits.get(position, {}) for position, row in enumerate(rows_of(path))]
    with path.open("wb") as stream:
        write_table(stream, path.suffix[1:], list(rows[0]), rows)
    return import_dataset(source=open_table(path), name="Copy")


@FORMATS
def test_an_answer_corrected_in_a_spreadsheet_loses_its_label(download, dataset, extension):
    path = download(f"{dataset.get_absolute_url()}export.{extension}")
    relabelled = {"output": "N'Djamena", f"{MAIN}: label": "Pass"}
    copy = added_again(path, {0: {"expected": "Lyon"}, 2: {"output": "Madrid"}, 4: relabelled})
    consensus = load_consensus(copy.questions.get(name="human_label"))
    assert consensus.positions.tolist() == [0, 1, 4]
    assert consensus.outdated.tolist() == [2]
    assert any(note.startswith("1 row changed after the export") for note in copy.notes)


def test_a_label_without_its_about_cell_is_taken_as_it_is(download, dataset):
    path = download(f"{dataset.get_absolute_url()}export.csv")
    copy = added_again(path, {2: {"output": "Madrid", f"{MAIN}: about": ""}})
    assert load_consensus(copy.questions.get(name="human_label")).of(2) == 0


def test_a_spoilt_about_cell_is_named_and_its_labels_are_not_guessed(download, dataset):
    path = download(f"{dataset.get_absolute_url()}export.csv")
    copy = added_again(path, {2: {f"{MAIN}: about": "x"}})
    assert any("holds “x”, which no export wrote" in note for note in copy.notes)
    assert not Label.objects.filter(question__dataset=copy, rater=f"{MAIN}: label").exists()


def test_notes_on_a_row_where_raters_tie_survive_a_second_export(download, person):
    dataset = make_dataset(ROWS)
    tie = {"user": person("reviewer", "Ana"), "value": 0, "origin": "picked", "note": "Unsure"}
    give_label(question=dataset.questions.get(), position=0, **tie)
    copy = added_again(download(f"{dataset.get_absolute_url()}export.csv"), {})
    again = download(f"{copy.get_absolute_url()}export.csv")
    assert column_of(again, f"{MAIN}: notes")[0] == "Ana: Unsure"


def test_a_label_column_that_is_named_outright_is_still_read(download, dataset):
    path = download(f"{dataset.get_absolute_url()}export.csv")
    copy = import_dataset(source=open_table(path), name="Copy", roles={"label": "human_label"})
    assert load_consensus(copy.questions.get(name="human_label")).values.tolist() == [1, 1, 1, 0, 0]


def test_a_models_labels_come_back_as_a_models(download, dataset):
    dataset.questions.filter(name="Clear?").update(is_model_labelled=True)
    path = download(f"{dataset.get_absolute_url()}export.csv")
    copy = import_dataset(source=open_table(path), name="Copy")
    assert [each.name for each in copy.questions.filter(is_model_labelled=True)] == ["Clear?"]


def test_an_added_column_never_hides_one_of_the_datas_own(download):
    dataset = make_dataset([CAPITALS[0] | {f"{MAIN}: notes": "Mine"}])
    (row,) = rows_of(download(f"{dataset.get_absolute_url()}export.jsonl"))
    assert row[f"{MAIN}: notes"] == "Mine"
    assert row[f"{MAIN}: label"] == "Pass"


def test_every_label_is_exported_with_its_rater_and_time(download, dataset):
    lines = rows_of(download(every_label_url(dataset, "jsonl")))
    assert len(lines) == Label.objects.count()
    (noted,) = (line for line in lines if line["note"].startswith("="))
    assert noted["rater"] == "Bo"
    assert noted["time"] == Label.objects.get(note__startswith="=").given_at.isoformat()
    (outdated,) = (line for line in lines if line["counts"] == "no")
    assert outdated["answer"] == "Cusco, and not Lima at all"


def test_only_editors_get_the_raters_addresses(download, signed_in, dataset):
    url = every_label_url(dataset, "csv")
    assert "bo@example.com" in download(url).read_text()
    assert "@" not in download(url, signed_in("viewer")).read_text()


@FORMATS
def test_every_label_comes_back_whole_to_a_copy_of_the_data(editor, download, dataset, extension):
    rows = download(f"{dataset.get_absolute_url()}export.{extension}")
    copy = import_dataset(source=open_table(rows), name="Copy")
    page = upload(editor, copy, download(every_label_url(dataset, extension)))
    assert "Imported 10 labels." in page.text
    assert labels_of(copy) == labels_of(dataset)
    assert questions_of(copy) == questions_of(dataset)
    assert consensus_of(copy) == consensus_of(dataset)
    assert load_consensus(copy.questions.get(name="human_label")).outdated.tolist() == [3]


def test_importing_labels_twice_changes_nothing(editor, download, dataset):
    before = labels_of(dataset)
    page = upload(editor, dataset, download(every_label_url(dataset, "csv")))
    assert "Imported 0 labels. Skipped 10" in page.text
    assert labels_of(dataset) == before


def test_deleted_labels_return_to_the_wording_that_they_were_about(editor, download, dataset):
    path = download(every_label_url(dataset, "csv"))
    dataset.questions.all().delete()
    upload(editor, dataset, path)
    question = dataset.questions.get(name="human_label")
    assert load_consensus(question).of(3) is None
    assert load_consensus(question, Answers("output", 1)).of(3) == 0


def test_labels_find_their_rows_in_another_order_and_the_rest_are_named(editor, download, dataset):
    plain = [{name: row[name] for name in row if name != "human_label"} for row in ROWS]
    other = make_dataset([plain[4], plain[2]])
    page = upload(editor, other, download(every_label_url(dataset, "csv")))
    assert load_consensus(other.questions.get(name="human_label")).values.tolist() == [0, 0]
    assert "no row here, or in several. Their “row” in the file is 1, 2 or 4." in page.text


def test_a_label_of_an_earlier_wording_goes_to_no_row_by_its_number_alone(
    editor, download, dataset
):
    other = make_dataset([{"input": row["input"], "output": row["output"]} for row in ROWS[::-1]])
    edit_cells(other, 1, output="Lima")
    upload(editor, other, download(every_label_url(dataset, "csv")))
    question = other.questions.get(name="human_label")
    assert 3 not in load_consensus(question).outdated


def test_twin_rows_in_another_order_are_not_given_each_others_labels(editor, download):
    twins = [
        {"input": "2+2?", "output": "4", "expected": expected, "human_label": label}
        for expected, label in [("4", "pass"), ("5", "fail")]
    ]
    source = make_dataset([*twins, CAPITALS[0]])
    other = make_dataset([row | {"human_label": ""} for row in (CAPITALS[0], *twins)])
    page = upload(editor, other, download(every_label_url(source, "csv")))
    assert "Left out 2" in page.text
    assert load_consensus(other.questions.get()).positions.tolist() == [0]


@pytest.mark.parametrize("role", ["editor", "viewer"])
@pytest.mark.parametrize("cells", [{"label": "Fail"}, {"note": "Added later"}])
def test_an_edited_line_never_gives_its_rater_a_second_vote(
    editor, signed_in, person, download, role, cells
):
    dataset = make_dataset(ROWS)
    edit_cells(dataset, 0, new="A later revision of the row")
    edit_cells(dataset, 1, new="And of another")
    question = dataset.questions.create(name="Kind?", kind="pass_fail")
    give_label(question=question, position=0, user=person("reviewer"), value=1, origin="picked")
    path = download(
        every_label_url(dataset, "jsonl"), editor if role == "editor" else signed_in(role)
    )
    path.write_text(json.dumps(rows_of(path)[-1] | cells))
    assert "Skipped 1 where the same rater has another" in upload(editor, dataset, path).text
    assert question.labels.get().value == 1


def test_a_rater_without_an_account_keeps_their_name(editor, download, dataset, tmp_path):
    path = download(every_label_url(dataset, "jsonl"))
    path.write_text(path.read_text().replace("bo@example.com", "bo@elsewhere.example"))
    dataset.questions.all().delete()
    upload(editor, dataset, path)
    assert Label.objects.get(note__startswith="=").given_by == "Bo (bo@elsewhere.example)"


def test_labels_of_other_data_are_refused(editor, download, dataset):
    other = make_dataset([{"input": "Why?", "output": "Because."}] * 5)
    page = upload(editor, other, download(every_label_url(dataset, "csv")))
    assert "None of these labels is about an answer in this data" in page.text
    assert not other.questions.exists()


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"label": "maybe"}, "The label “maybe” can"),
        ({"label": ""}, "Its “label” is empty"),
        ({"row": "0"}, "Its “row” is “0”"),
        ({"time": "yesterday"}, "Its “time” is “yesterday”"),
        ({"origin": "guess"}, "Use imported, random or picked"),
        ({"judged_columns": "{}"}, "a list of columns"),
        ({"question": "Clear?", "kind": "pass_fail", "label": "Pass"}, "labels of another kind"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_stored(editor, download, dataset, cells, message):
    path = download(every_label_url(dataset, "jsonl"))
    *lines, last = rows_of(path)
    path.write_text("\n".join(map(json.dumps, [*lines, last | cells])))
    dataset.questions.all().delete()
    assert message in upload(editor, dataset, path).text
    assert not dataset.questions.exists()


def test_a_file_that_a_spreadsheet_has_tidied_is_still_read(download, dataset):
    line, *_ = rows_of(download(every_label_url(dataset, "csv")))
    tidied = {name.replace("_", " ").title(): cell for name, cell in line.items()}
    (label,) = read_label_file([tidied | {"Row": "1,200"}])
    assert label.position == 1199
    assert label.answer_column == line["answer_column"] == "new"


def test_a_table_of_rows_is_not_taken_for_an_export_of_labels(editor, dataset, tmp_path):
    stream = BytesIO()
    write_table(stream, "csv", list(ROWS[0]), ROWS)
    (tmp_path / "rows.csv").write_bytes(stream.getvalue())
    assert "an export of labels" in upload(editor, dataset, tmp_path / "rows.csv").text


def test_an_export_of_a_search_holds_those_rows_and_says_so(editor, download, dataset):
    assert "export.csv?q=madird" in editor.get(dataset.get_absolute_url(), {"q": "madird"}).text
    path = download(f"{dataset.get_absolute_url()}export.csv", q="madird")
    assert path.name == "capitals-only-1-of-5-rows-contains-madird.csv"
    assert column_of(path, "output") == ["Madird"]
    assert column_of(download(every_label_url(dataset, "csv"), q="madird"), "row") == ["3"] * 3


@pytest.mark.parametrize(
    ("extension", "column", "rows"), [("csv", "Row", ["3", "5"]), ("jsonl", "row", [2, 4])]
)
def test_an_export_of_a_filtered_run_holds_those_rows(editor, download, extension, column, rows):
    run = make_run(CONTAINS)
    failing = {"is": f"{run.entries[0].pk}:fail"}
    assert "Export these 2 rows" in editor.get(run.get_absolute_url(), failing).text
    path = download(f"{run.get_absolute_url()}export.{extension}", **failing)
    assert path.name == f"contains-only-2-of-5-rows-contains-fails.{extension}"
    assert column_of(path, column) == rows
