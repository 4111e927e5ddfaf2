"""The rows that a program sends, as a dataset."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256

from graderstudio.accounts.models import User
from graderstudio.api.errors import ApiError
from graderstudio.api.evals.sources import ANSWER_COLUMN, Source
from graderstudio.api.files import chunks_of, find_file
from graderstudio.api.models import RunDetails
from graderstudio.api.samples import sample_fields
from graderstudio.api.shapes import Json
from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.uploads import stage
from graderstudio.db.fields import dump_json
from graderstudio.engine.errors import GradingError
from graderstudio.engine.kinds.checks.schemas import violations
from graderstudio.engine.templating.rows import SAMPLE_PREFIX
from graderstudio.formats.tables.reading import ReadOptions, Table, open_table
from graderstudio.formats.tables.records import record_table
from graderstudio.formats.tables.table import Notes

_PARAM = "data_source.source"
_MAX_VIOLATIONS_SHOWN = 3


def split_row(row: Json) -> tuple[Json, Json]:
    """Return a dataset row's item and its sample. The sample's columns lose their prefix."""
    item = {}
    sample = {}
    for name, value in row.items():
        if name.startswith(SAMPLE_PREFIX):
            sample[name.removeprefix(SAMPLE_PREFIX)] = value
        else:
            item[name] = value
    return item, sample


@dataclass(frozen=True)
class SentRows:
    """The rows of a request to start a run, inline or in an uploaded file."""

    source: Source
    item_schema: Json
    are_answered: bool
    """If not, a model will answer them, and any samples that they bring are dropped."""

    def digest(self) -> str:
        """Return a hash of the rows and their schema, by which their dataset can be found again.

        It is blank for rows that will gain answers, whose dataset can't serve another run.
        """
        if not self.are_answered:
            return ""
        if self.source.type == "file_id":
            rows = find_file(self.source.id).digest
        else:
            rows = self.source.model_dump_json()
        return sha256(dump_json([self.item_schema, rows]).encode()).hexdigest()

    def store(self, *, name: str, created_by: User) -> Dataset:
        """Import the rows as a new dataset. Raises a 400 if an item doesn't fit the schema."""
        roles = {} if self.are_answered else {"output": ANSWER_COLUMN}
        with self._table() as table:
            checked = _CheckedTable(table, self)
            return import_dataset(source=checked, name=name, roles=roles, created_by=created_by)

    @contextmanager
    def _table(self) -> Iterator[Table]:
        if self.source.type == "file_content":
            lines = (line.model_dump(exclude_none=True) for line in self.source.content)
            yield record_table(enumerate(lines, 1), ReadOptions(format="jsonl"), Notes())
            return
        file = find_file(self.source.id)
        upload = stage(name=file.name, chunks=chunks_of(file))
        try:
            yield open_table(upload.path, name=file.name)
        finally:
            upload.discard()


def dataset_sent_before(digest: str) -> Dataset | None:
    """Return the dataset of an earlier run of the same rows, unless someone has changed it."""
    if not digest:
        return None
    earlier = RunDetails.objects.filter(rows_digest=digest).values("run__dataset")
    return Dataset.objects.in_use().filter(pk__in=earlier, revision=1).first()


class _CheckedTable:
    """Wraps a table, to check each item against the schema and fill in each sample's fields."""

    def __init__(self, table: Table, sent: SentRows) -> None:
        self._table = table
        self._sent = sent
        self._columns: dict[str, None] = {}  # An ordered set, which grows as rows are read.

    @property
    def columns(self) -> list[str]:
        if self._sent.are_answered:
            return list(self._columns)
        return [*self._columns, ANSWER_COLUMN]

    @property
    def notes(self) -> list[str]:
        return self._table.notes

    def rows(self) -> Iterator[Json]:
        for number, sent_row in enumerate(self._table.rows(), 1):
            item, sample = split_row(sent_row)
            self._check(number, item)
            fields = sample_fields(sample) if self._sent.are_answered else {}
            row = item | {SAMPLE_PREFIX + name: value for name, value in fields.items()}
            self._columns.update(dict.fromkeys(row))
            yield row

    def _check(self, number: int, item: Json) -> None:
        schema = self._sent.item_schema
        try:
            faults = violations(schema, item, most=_MAX_VIOLATIONS_SHOWN) if schema else []
        except GradingError as error:
            faults = [str(error)]
        if faults:
            problem = f"Row {number:,} doesn't fit the eval's item_schema."
            raise ApiError(" ".join([problem, *faults]), param=_PARAM)
