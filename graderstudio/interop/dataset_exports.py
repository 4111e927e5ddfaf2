"""A dataset's rows for a file, each with its settled labels and notes in added columns."""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Any

from graderstudio.datasets.labels.exported import settled_labels
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import row_batches
from graderstudio.formats.tables.label_columns import exported_label_columns

Data = dict[str, Any]


class AddedLabels:
    """Adds the label columns of every question to rows that are being exported."""

    def __init__(self, dataset: Dataset, revision: int) -> None:
        # Where the data came from an export, its label columns are brought up to date in place.
        taken = set(dataset.columns) - exported_label_columns(dataset.columns)
        self._labels = [
            (labels, [unused_column(name, taken, "export") for name in labels.columns.names])
            for labels in settled_labels(dataset, revision)
        ]
        added = (name for _, names in self._labels for name in names)
        self.columns = list(dict.fromkeys([*dataset.columns, *added]))
        """The dataset's own columns, and then the added ones."""

    def add_to(self, rows: Mapping[int, Data]) -> None:
        for labels, names in self._labels:
            notes_column = names[1]
            for data, cells in zip(rows.values(), labels.cells(list(rows)), strict=True):
                label, notes, origin = cells
                about = None
                if label is not None:
                    about = labels.about(data, label).cell
                elif notes is None:
                    # Imported notes without a label, as where raters tied, are only in the cell.
                    notes = data.get(notes_column)
                data.update(zip(names, (label, notes, origin, about), strict=True))


def labelled_rows(
    dataset: Dataset, positions: Iterable[int] | None = None
) -> tuple[list[str], Iterator[Data]]:
    """Return the columns and rows of an export of these positions, or else of every row."""
    labels = AddedLabels(dataset, dataset.revision)

    def rows() -> Iterator[Data]:
        for batch in row_batches(dataset, positions):
            labels.add_to(batch)
            yield from batch.values()

    return labels.columns, rows()


def unused_column(name: str, taken: Container[str], source: str) -> str:
    """Return a name for an added column that doesn't hide one of the data's own."""
    while name in taken:
        name += f" ({source})"
    return name
