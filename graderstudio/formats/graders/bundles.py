"""What a file of graders holds, whichever tool it was written for."""

from collections import deque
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
    """None if they are to be guessed from the columns' names."""
    dataset_file: str = ""
    """The name of a file that holds the rows. It is never opened."""


@dataclass(frozen=True)
class Contents:
    format: str
    """Its name for people, such as "a matchspec harness"."""
    bundles: list[Bundle]
    left_out: list[str] = field(default_factory=list)
    is_foreign: bool = True
    """Another tool's file may hold kinds of grader that only that tool has."""


def table_of(records: Iterable[Located]) -> Table:
    return record_table(records, ReadOptions(format="json"), Notes())


def columns_of(table: Table) -> list[str]:
    """Every row is read, so that a bad one shows before anything is stored."""
    deque(table.rows(), maxlen=0)
    return table.columns
