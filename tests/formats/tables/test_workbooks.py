import datetime
import io
import zipfile

import pytest
import xlsxwriter

from graderstudio.formats import limits


def workbook(**sheets):
    """Each sheet maps the cell where a row starts to that row's values."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for start, values in rows.items():
                sheet.write_row(start, values)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(repeats):
    cell = '<table:table-cell office:value-type="string"><text:p>a</text:p></table:table-cell>'
    number = '<table:table-cell office:value-type="float" office:value="42"/>'
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="S">'
        f"<table:table-row>{cell}</table:table-row>"
        f'<table:table-row table:number-rows-repeated="{repeats}">{number}</table:table-row>'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (42, "42"),
        (0.1 + 0.2, "0.3"),
        (0.00001, "0.00001"),
        (1234567890123456, "1234567890123456"),
        ("007", "007"),
        (True, "TRUE"),
        (None, ""),
        (datetime.date(2024, 2, 1), "2024-02-01"),
        (datetime.datetime.fromisoformat("2024-02-01T09:30"), "2024-02-01T09:30:00"),
    ],
)
def test_cells_are_text(read, value, text):
    rows, table = read(workbook(Data={"A1": ["id", "value"], "A2": ["x", value]}))
    assert rows == [{"id": "x", "value": text}]
    assert table.format == "Excel"


def test_the_first_sheet_with_data_is_read_unless_another_is_chosen(read, refusal):
    content = workbook(Blank={}, One={"A1": ["a"], "A2": [1]}, Two={"A1": ["b"], "A2": [2]})
    rows, table = read(content)
    assert rows == [{"a": "1"}]
    assert table.sheets == ["Blank", "One", "Two"]
    assert table.notes == ["Read the sheet “One”, one of 3 in this workbook."]
    assert read(content, sheet="Two")[0] == [{"b": "2"}]
    assert refusal(content, sheet="Three").option == "sheet"


def test_a_cover_sheet_is_passed_over(read):
    content = workbook(Notes={"A1": ["Export"], "A2": ["May"]}, Data={"A1": ["b"], "A2": [2]})
    assert read(content)[0] == [{"b": "2"}]


def test_lines_and_columns_are_counted_as_in_the_spreadsheet(refusal):
    error = refusal(workbook(S={"B2": ["Title"], "B4": ["a", "b"], "B5": [1, 2], "B6": [1, 2, 3]}))
    assert "Line 4: Column 4 has no name, but holds “3” on line 6" in str(error)


def test_opendocument_is_read(read):
    rows, table = read(ods(repeats=2))
    assert rows == [{"a": "42"}] * 2
    assert table.format == "OpenDocument"


@pytest.mark.parametrize(
    ("cell", "limit"), [("XFD2", "1,000."), ("A1048576", "1,000,000."), ("ZZ900000", "10,000,000")]
)
def test_a_far_off_cell_is_refused_before_loading(refusal, cell, limit):
    assert f"limit of {limit}" in str(refusal(workbook(S={"A1": ["a"], cell: ["x"]})))


def test_repeated_rows_count_towards_the_limit(refusal):
    assert "limit of 1,000,000" in str(refusal(ods(repeats=10**9)))


def test_size_is_measured_unpacked_and_with_shared_text_written_out(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    shared = workbook(S={f"A{row}": ["x" * 10_000] for row in range(1, 20)})
    assert "once unpacked" in str(refusal(shared))
    assert "once unpacked" in str(refusal(zipped({"xl/workbook.xml": " " * 100_001})))


def test_damaged_workbooks_and_other_archives_are_refused(refusal):
    assert "damaged" in str(refusal(workbook(S={"A1": ["a"]})[:900]))
    assert "damaged" in str(refusal(b"\xd0\xcf\x11\xe0" + bytes(600)))
    assert "unpack it first" in str(refusal(zipped({"data.csv": "a\n1"})))
