import pytest

from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.reading import ReadOptions, open_table


@pytest.fixture
def read(tmp_path):
    """Stages text or bytes like an upload, and returns the rows and the finished table."""

    def read(content, name="", **options):
        path = tmp_path / "staged"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        table = open_table(path, name=name, options=ReadOptions(**options))
        return list(table.rows()), table

    return read


@pytest.fixture
def refusal(read):
    """Reads content that must be refused, on `line` if one is given, and returns the error."""

    def refusal(content, name="", *, line=None, **options):
        with pytest.raises(FileError) as caught:
            read(content, name, **options)
        assert line is None or caught.value.line == line
        return caught.value

    return refusal
