import subprocess
import sys

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graderstudio.common.storable import storable
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.reading import open_table

FRAGMENTS = [
    *",;\t|\"'\n\r{}[]:-#&*! a1é\\\x00",
    "- a: ",
    '{"a":',
    "```",
    "<<",
    "NaN",
    "item",
    "---",
]
STARTS = [b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]
CONTENTS = st.one_of(
    st.tuples(st.sampled_from(STARTS), st.binary()).map(b"".join),
    st.text(),
    st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join),
)


@settings(
    derandomize=True,
    deadline=None,
    max_examples=500,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(CONTENTS, st.sampled_from(["", "a.csv", "a.json", "a.jsonl", "a.yaml"]))
def test_any_file_gives_storable_rows_or_a_refusal(read, content, name):
    try:
        rows, table = read(content, name)
    except FileError as error:
        assert str(error) != ""
        assert str(error) == storable(str(error))
    else:
        assert rows != []
        assert rows == storable(rows)
        assert {column for row in rows for column in row} == set(table.columns)
        assert read(content, name, **vars(table.options))[0] == rows


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(FileError, match=r"no file “gone\.csv”"):
        open_table(tmp_path / "gone.csv")
    with pytest.raises(FileError, match="isn't a file"):
        open_table(tmp_path)


def test_an_unknown_option_is_refused(refusal):
    assert "isn't a known encoding" in str(refusal("a\n1\n", encoding="rot13"))


def test_a_csv_file_needs_no_heavy_library(tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n1,2\n")
    script = (
        "import pathlib, sys;"
        "from graderstudio.formats.graders import definitions;"
        "from graderstudio.formats.tables import reading, writing;"
        "list(reading.open_table(pathlib.Path(sys.argv[1])).rows()); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, tmp_path / "a.csv"], text=True)
    assert not {"yaml", "python_calamine", "xlsxwriter", "charset_normalizer"} & {*loaded.split()}
