"""What a file of graders holds, whichever tool it was written for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from graderstudio.formats.graders.definitions import KeyPath
from graderstudio.formats.tables.options import ReadOptions
from graderstudio.formats.tables.records import Located, record_table
from graderstudio.formats.tables.table import Notes, Table

Placed = tuple[KeyPath, dict[str, Any]]
"""A definition or a row, with where it stands in the file."""


@dataclass(frozen=True)
class Bundle:
    """Graders that belong together, and the rows that came with them."""

    definitions: list[Placed]
    header: dict[str, Any] = field(default_factory=dict)
    """The settings of the whole, such as a name. With any, the graders make a suite."""
    rows: list[tuple[KeyPath, Any]] = field(default_factory=list)
    roles: dict[str, str] | None = None
    """The column for each role. None if they are to be guessed from the columns' names."""
    dataset_file: str = ""
    """The name of a file that holds the rows. It is never opened."""


@dataclass(frozen=True)
class Contents:
    """Everything read from one file, and sentences about what was left out."""

    format: str
    """Its name for people, such as "a matchspec harness"."""
    bundles: list[Bundle]
    left_out: list[str] = field(default_factory=list)
    is_foreign: bool = True
    """Whether it is another tool's file, which may hold kinds of grader that only it has."""


def table_of(records: Iterable[Located]) -> Table:
    return record_table(records, ReadOptions(format="json"), Notes())


def columns_of(table: Table) -> list[str]:
    """Read the whole table and return its columns, so a bad row shows before any is stored."""
    for _ in table.rows():
        pass
    return table.columns
