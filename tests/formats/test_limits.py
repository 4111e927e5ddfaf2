import json

import pytest

from graderstudio.formats import limits
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables import reading, table

NAMES = [f"c{number}" for number in range(limits.MAX_COLUMNS + 1)]


def nested(depth):
    return "[" * depth + "]" * depth


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(FileError, match="200 MB"):
        reading.open_table(tmp_path / "big")


@pytest.mark.parametrize("content", ["a\n" + "1\n" * 11, json.dumps([{"a": 1}] * 11)])
def test_too_many_rows_are_refused_before_the_first_is_handed_out(tmp_path, monkeypatch, content):
    monkeypatch.setattr(reading, "MAX_ROWS", 10)
    monkeypatch.setattr(table, "MAX_ROWS", 10)
    (tmp_path / "long").write_text(content)
    with pytest.raises(FileError, match="more rows than the limit"):
        reading.open_table(tmp_path / "long")


@pytest.mark.parametrize("template", ["a,b\n1,%s\n", '[{"a": "%s"}]', "- a: %s\n"])
@pytest.mark.parametrize(("letter", "bytes_each"), [("x", 1), ("é", 2)])
def test_a_cell_is_measured_in_bytes(refusal, template, letter, bytes_each):
    cell = letter * (limits.MAX_CELL_BYTES // bytes_each + 1)
    assert "2 MB a cell" in str(refusal(template % cell))


def test_too_many_columns_are_refused(refusal):
    assert "limit of 1,000." in str(refusal(",".join(NAMES) + "\n1\n"))
    assert "limit of 1,000." in str(refusal("".join(f'{{"{name}": 1}}\n' for name in NAMES)))


@pytest.mark.parametrize("template", ['{"a": %s}', '[{"a": %s}]', "- a: %s\n"])
def test_nesting_is_limited(read, refusal, template):
    assert read(template % nested(64))[0] == [{"a": json.loads(nested(64))}]
    assert "64 levels" in str(refusal(template % nested(65)))
    assert "64 levels" in str(refusal(template % nested(20_000)))


def test_yaml_aliases_cannot_expand_past_the_limits(refusal):
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    assert "2 MB a cell" in str(refusal("\n".join(["k0: &k0 lol", *levels]), "a.yaml"))
    wide = f"text: &t {'x' * limits.MB}\nexamples:\n" + "- a: *t\n" * 300
    assert "200 MB" in str(refusal(wide, "a.yaml"))


def test_a_typed_row_is_checked_like_an_imported_one():
    with pytest.raises(FileError, match="column “a” is too large"):
        limits.check_row({"a": ["x" * limits.MB] * 3})
