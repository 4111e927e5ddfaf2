import csv
import io
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graderstudio.formats.errors import FileError
from graderstudio.formats.tables import writing

RISKY = ["=1+1", "+1", "-x", "@home", " =1", "\t1", "-1+1"]
CELLS = st.text("'=+-@\"\\,;\t\r\n 01.aé`{")


def export(kind, rows):
    stream = io.BytesIO()
    writing.write_table(stream, kind, list(rows[0]), iter(rows))
    return stream.getvalue()


def csv_cells(rows):
    return list(csv.reader(io.StringIO(export("csv", rows).decode("utf-8-sig"))))


@pytest.mark.parametrize("text", RISKY)
def test_csv_guards_formulas_in_cells_and_headers(text):
    assert csv_cells([{text: text}]) == [["'" + text]] * 2


def test_csv_keeps_numbers_and_writes_nested_values_as_json():
    row = {"a": -0.5, "b": "-3", "c": {"k": ["é"]}, "d": None, "e": True}
    assert csv_cells([row])[1] == ["-0.5", "-3", '{"k": ["é"]}', "", "true"]


@settings(
    derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(st.lists(st.tuples(CELLS, CELLS), min_size=1), st.sampled_from(["csv", "jsonl"]))
def test_an_export_reads_back_as_the_same_rows(read, pairs, kind):
    rows = [{"=a": first, "b;c": second, "id": "x"} for first, second in pairs]
    assert read(export(kind, rows))[0] == rows


def test_apostrophes_in_other_files_are_left_alone(read):
    assert read("\ufeffa,b\r\n'=1,2\r\n")[0] == [{"a": "'=1", "b": "2"}]


def test_excel_keeps_text_as_text(read):
    texts = [*RISKY, "{=1}", "007", "https://example.com", "<r><b></r>", "_x0041_", "😀"]
    rows = [{"=a": text, "n": "x"} for text in texts]
    content = export("xlsx", rows)
    assert read(content)[0] == rows
    assert b"</f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_excel_keeps_numbers_without_losing_digits(read):
    content = export("xlsx", [{"a": -0.5, "b": 10**20 + 1}])
    assert b"<v>-0.5</v>" in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert read(content)[0] == [{"a": "-0.5", "b": "100000000000000000001"}]


@pytest.mark.parametrize("rows", [[{"a": "x" * 32_768}], [{"a": "😀" * 20_000}], [{"a": 1}] * 3])
def test_excel_refuses_what_it_would_cut_short(monkeypatch, rows):
    monkeypatch.setattr(writing, "EXCEL_ROWS", 3)
    with pytest.raises(FileError, match="CSV or JSONL"):
        export("xlsx", rows)
