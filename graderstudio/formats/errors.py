"""What goes wrong with a file, in words for the person who brought it."""

from graderstudio.common.storable import storable_text

_QUOTE_LENGTH = 60
_MAX_CHARACTERS_READ = 200  # Leaves room for runs of white space, which are collapsed.


class FileError(Exception):
    """A file that can't be read or written. The message is complete, line number included."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class AmbiguousFileError(FileError):
    """A file with several readings. `option` is the ReadOptions field that settles it."""

    def __init__(self, message: str, *, option: str, choices: list[tuple[str, str]]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices


def line_error(line: int, problem: str) -> FileError:
    return FileError(f"Line {line}: {problem}", line)


def quoted(text: str) -> str:
    """The start of the person's text, in quotes and short enough for a message."""
    text = " ".join(storable_text(text[:_MAX_CHARACTERS_READ]).split())
    return f"“{text}”" if len(text) <= _QUOTE_LENGTH else f"“{text[:_QUOTE_LENGTH]}…”"
