import pytest

TEXT = 'id,question,expected\n007,"Où, svp?\nIci",1.10\n2,NA,null\n'
ROWS = [
    {"id": "007", "question": "Où, svp?\nIci", "expected": "1.10"},
    {"id": "2", "question": "NA", "expected": "null"},
]


def separated(separator):
    return TEXT.replace(",", separator).replace(f"Où{separator}", "Où,")


@pytest.mark.parametrize("name", ["data.CSV", ""])
@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        *map(separated, (";", "\t", "|", ", ")),
        separated(", ").replace(', "', ',"'),
        "sep=;\n" + separated(";"),
        f"```csv\n{TEXT}```\n",
        TEXT.replace("expected", " expected\xa0").rstrip(),
    ],
)
def test_a_table_gives_the_same_rows_however_it_was_saved(read, content, name):
    rows, table = read(content, name)
    assert rows == ROWS
    assert table.columns == ["id", "question", "expected"]


@pytest.mark.parametrize(
    ("above", "line"),
    [
        ("Results\n", 2),
        ("Results,,\n,,\n", 3),
        ("Results, March\n\n\n", 4),
        ("Exported:,2024-01-01\nBy:,Ana\n", 3),
        ("Report\nOwner,Ana\n\n", 4),
    ],
)
def test_a_title_is_skipped_and_noted(read, above, line):
    rows, table = read(above + TEXT)
    assert rows == ROWS
    assert table.options.header_line == line
    assert table.notes == [f"Skipped everything above the column names on line {line}."]


def test_column_names_that_end_in_colons_are_no_title(read):
    rows, _ = read("Question:,Answer:\nWhere?,Oslo\nWho?,Ana\n")
    assert [row["Answer:"] for row in rows] == ["Oslo", "Ana"]


def test_the_header_line_can_be_chosen(read):
    assert read("x,y\na,b\n1,2\n", header_line=2)[0] == [{"a": "1", "b": "2"}]


def test_empty_rows_and_columns_are_skipped_and_noted(read):
    rows, table = read(",a,b,,\n,1,2,,\n\n,,,,\n  \n,3\n")
    assert rows == [{"a": "1", "b": "2"}, {"a": "3", "b": ""}]
    assert table.notes == [
        "Skipped 3 empty columns.",
        "Skipped empty rows (line 3 and 2 more).",
        "Filled short rows with empty cells (line 6).",
    ]


def test_a_row_of_totals_is_kept_and_noted(read):
    rows, table = read("a,b\nx,2\nTotal,2\n")
    assert len(rows) == 2
    assert "Line 3 looks like a row of totals" in table.notes[0]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("a,b, a\n1,2,3\n", 1, "both named “a”"),
        ("a,,c\nx,y,z\nu,v,w\n", 1, "Column 2 has no name"),
        ('a,b\n"x\ny",2\n1,2,3\n', 4, "Line 4 has 3 cells"),
        ("a,b\nx,y,z\nu,v,w\n", 2, "Line 2 has 3 cells"),
        ('a,b\n1,2\n3,"open\n4,5\n', 3, "isn't closed"),
    ],
)
def test_a_broken_table_is_refused_with_its_line(refusal, content, line, words):
    assert words in str(refusal(content, "data.csv", line=line))


@pytest.mark.parametrize("content", ["", "\n\n", "a,b\n", "a,b\n,\n", "[]", "examples: []\n"])
def test_a_file_without_rows_is_refused(refusal, content):
    assert "no rows" in str(refusal(content))


@pytest.mark.parametrize(
    "cells", [["Hello, you", "Bye, you", "Yes, sir"], ["4,5", "3,5", "2,5"], ["{{ x }}", "<b>"]]
)
def test_one_pasted_column_keeps_its_commas(read, cells):
    assert read("\n".join(["text", *cells]))[0] == [{"text": cell} for cell in cells]


def test_pasted_cells_keep_quotes_that_the_spreadsheet_did_not_escape(read):
    rows, _ = read('a\tb\n"Hi," she said\t1\n"open\t2\nx\t3\n')
    assert [row["a"] for row in rows] == ['"Hi," she said', '"open', "x"]


def test_two_equally_good_separators_are_offered_as_a_choice(read, refusal):
    error = refusal("a,b;c\n1,2;3\n")
    assert error.option == "delimiter"
    assert error.choices == [(",", "Comma"), (";", "Semicolon")]
    assert read("a,b;c\n1,2;3\n", delimiter=";")[0] == [{"a,b": "1,2", "c": "3"}]


def test_a_long_cell_is_imported_whole(read):
    cell = "word, word\n" * 20_000
    assert read(f'a,b\n"{cell}",1\n')[0] == [{"a": cell, "b": "1"}]


def test_a_nul_is_replaced_and_noted(read):
    rows, table = read("a,b\nx\x00y,2\n")
    assert rows == [{"a": "x\ufffdy", "b": "2"}]
    assert "can't be stored" in table.notes[0]
