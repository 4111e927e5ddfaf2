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


def split_row(row: Json) -> tuple[Json, Json]:
    """A row's item and its sample."""
    item = {name: value for name, value in row.items() if not name.startswith(SAMPLE_PREFIX)}
    rest = (name for name in row if name not in item)
    return item, {name.removeprefix(SAMPLE_PREFIX): row[name] for name in rest}


@dataclass(frozen=True)
class SentRows:
    source: Source
    item_schema: Json
    are_answered: bool
    """If not, a model will answer them, and any samples that they bring are dropped."""

    def digest(self) -> str:
        """Blank for rows that will gain answers, whose dataset can't serve another run."""
        if not self.are_answered:
            return ""
        is_file = self.source.type == "file_id"
        rows = find_file(self.source.id).digest if is_file else self.source.model_dump_json()
        return sha256(dump_json([self.item_schema, rows]).encode()).hexdigest()

    def store(self, *, name: str, created_by: User) -> Dataset:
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
    """Runs of the same rows share a dataset, as long as nobody has changed it."""
    earlier = RunDetails.objects.filter(rows_digest=digest).values("run__dataset")
    return Dataset.objects.in_use().filter(pk__in=earlier, revision=1).first() if digest else None


class _CheckedTable:
    def __init__(self, table: Table, sent: SentRows) -> None:
        self._table, self._sent = table, sent
        self._columns: dict[str, None] = {}

    @property
    def columns(self) -> list[str]:
        return [*self._columns] if self._sent.are_answered else [*self._columns, ANSWER_COLUMN]

    @property
    def notes(self) -> list[str]:
        return self._table.notes

    def rows(self) -> Iterator[Json]:
        for number, given in enumerate(self._table.rows(), 1):
            item, sample = split_row(given)
            self._check(number, item)
            fields = sample_fields(sample) if self._sent.are_answered else {}
            row = item | {SAMPLE_PREFIX + name: value for name, value in fields.items()}
            self._columns.update(dict.fromkeys(row))
            yield row

    def _check(self, number: int, item: Json) -> None:
        schema = self._sent.item_schema
        try:
            faults = violations(schema, item, most=3) if schema else []
        except GradingError as error:
            faults = [str(error)]
        if faults:
            problem = f"Row {number:,} doesn't fit the eval's item_schema."
            raise ApiError(" ".join([problem, *faults]), param=_PARAM)
