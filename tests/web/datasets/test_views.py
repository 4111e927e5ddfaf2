import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import stream_rows
from graderstudio.formats.tables.reading import open_table
from graderstudio.runs.models import Run
from tests.support.making import CONTAINS, make_dataset, make_run


def upload(client, name, content):
    return client.post("/datasets/new/", {"file": SimpleUploadedFile(name, content)}).url


def test_pasted_cells_are_previewed_before_anything_is_saved(editor):
    preview = editor.post("/datasets/new/", {"text": "Question\tReply\r\nHi?\t007\r\n"}).url
    page = editor.get(preview)
    assert page.context["form"].initial["output"] == "Reply"
    assert not Dataset.objects.exists()
    editor.post(preview, {"name": "Pasted", "output": "Reply"})
    assert list(stream_rows(Dataset.objects.get())) == [(0, {"Question": "Hi?", "Reply": "007"})]


def test_going_back_to_a_saved_upload_leads_to_the_list_that_holds_it(editor):
    preview = upload(editor, "march.csv", b"question,notes\nHi?,None\n")
    saved = editor.post(preview, {"name": "March"}, follow=True)
    assert "No column is marked as the answer" in saved.text
    assert "March" in editor.get(preview, follow=True).text


def test_a_fault_on_the_last_line_shows_in_the_preview(editor):
    page = editor.get(upload(editor, "a.jsonl", b'{"a": 1}\n' * 50 + b"{oops\n"))
    assert "51" in page.context["problem"]


def test_an_ambiguous_file_lets_the_person_choose(editor):
    preview = upload(editor, "a.csv", "вопрос,ответ\nПривет мир,Как дела\n".encode("cp1251"))
    choices = editor.get(preview).context["choices"]
    link = next(link for _, link in choices if "1251" in link)
    assert "Привет мир" in editor.get(preview + link).text


def test_a_column_that_holds_no_labels_can_be_unchosen(editor):
    preview = upload(editor, "a.csv", b"output,verdict\nx,maybe\n")
    assert "maybe" in str(
        editor.post(preview, {"name": "A", "label": "verdict"}).context["form"].errors
    )
    assert editor.post(preview, {"name": "A"}).status_code == 302
    assert Dataset.objects.count() == 1


@pytest.mark.parametrize("extension", ["csv", "xlsx", "jsonl"])
def test_an_export_reads_back_as_the_same_rows(editor, tmp_path, extension):
    rows = [{"output": "=1+1", "note": "two\nlines"}, {"output": "007", "note": "é"}]
    response = editor.get(f"/datasets/{make_dataset(rows).pk}/export.{extension}")
    (path := tmp_path / f"export.{extension}").write_bytes(response.getvalue())
    assert list(open_table(path).rows()) == rows


def test_editing_one_cell_leaves_the_others_exactly_as_they_were(editor):
    row = {"output": "old", "lines": "a\nb ", "tags": ["x"], "nothing": None}
    dataset = make_dataset([row])
    typed = {"cell_0": "new", "cell_1": "a\r\nb ", "cell_2": '["x", "y"]', "cell_3": ""}
    url, seen = f"/datasets/{dataset.pk}/rows/1/edit/", {"seen": dataset.rows_at().get().pk}
    assert "holds JSON" in editor.post(url, typed | seen | {"cell_2": "x, y"}).text
    editor.post(url, typed | seen)
    assert Dataset.objects.get().rows_at().get().data == row | {"output": "new", "tags": ["x", "y"]}
    assert "Someone changed this row" in editor.post(url, typed | seen).text


def test_purging_needs_the_name_and_takes_the_runs_too(admin):
    url = f"/datasets/{make_run(CONTAINS).dataset_id}/purge/"
    admin.post(url, {"confirm": "yes"})
    assert Run.objects.exists()
    admin.post(url, {"confirm": "Capitals"})
    assert not Run.objects.exists()
