"""The columns that an export adds for a question's labels, and how an import knows them again."""

from collections.abc import Sequence
from dataclasses import dataclass

FAIR_SAMPLE = "fair sample"
HAND_PICKED = "hand-picked"
MODEL_LABELLED = "model-labelled"
"""The words of an origin cell. The last may follow either of the others."""


@dataclass(frozen=True)
class LabelColumns:
    """Three columns, such as "Correct? (reply): label", "…: notes" and "…: origin"."""

    question: str
    answer_column: str
    """Blank for the labels of a pair or of a whole row."""

    @property
    def names(self) -> tuple[str, str, str]:
        """The columns of the settled label, of the notes, and of how the row came up."""
        stem = f"{self.question} ({self.answer_column})" if self.answer_column else self.question
        return f"{stem}: label", f"{stem}: notes", f"{stem}: origin"


def find_label_columns(columns: Sequence[str]) -> list[LabelColumns]:
    """Return the sets of label columns that an export added to a table."""
    stems = [column.removesuffix(": label") for column in columns if column.endswith(": label")]
    found = (_read_stem(stem, columns) for stem in stems)
    return [each for each in found if set(each.names) <= set(columns)]


def exported_label_columns(columns: Sequence[str]) -> set[str]:
    return {name for each in find_label_columns(columns) for name in each.names}


def _read_stem(stem: str, columns: Sequence[str]) -> LabelColumns:
    # The longest first, since a column's own name may end in brackets.
    for column in sorted(columns, key=len, reverse=True):
        if stem.endswith(f" ({column})"):
            return LabelColumns(stem.removesuffix(f" ({column})"), column)
    return LabelColumns(stem, "")
