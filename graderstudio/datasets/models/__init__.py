from graderstudio.datasets.models.datasets import Dataset, DatasetQuerySet, PackedColumn, Row
from graderstudio.datasets.models.labels import Label, Origin, PackedLabels, Question
from graderstudio.datasets.models.revisions import ColumnChange, Revision

__all__ = [
    "ColumnChange",
    "Dataset",
    "DatasetQuerySet",
    "Label",
    "Origin",
    "PackedColumn",
    "PackedLabels",
    "Question",
    "Revision",
    "Row",
]
