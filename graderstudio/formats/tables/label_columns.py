"""The columns that an export adds for a question's labels, and how an import knows them again."""

from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import BaseModel, FiniteFloat, ValidationError

from graderstudio.common.wording import quote
from graderstudio.formats.errors import FileError

FAIR_SAMPLE = "fair sample"
HAND_PICKED = "hand-picked"
MODEL_LABELLED = "model-labelled"
"""The words of an origin cell. The last may follow either of the others."""


class About(BaseModel):
    """What an exported label was about. An import tells from it whether the row was edited."""

    label: str | float
    columns: list[str]
    """Those that its raters judged."""
    fingerprint: str
    scale: tuple[FiniteFloat, FiniteFloat] | None = None
    pair: tuple[str, str] | None = None

    @property
    def cell(self) -> str:
        return self.model_dump_json(exclude_none=True)

    @classmethod
    def read(cls, cell: str) -> "About | None":
        """Return what a cell holds, or None if it is empty. Raises FileError for anything else."""
        if not cell.strip():
            return None
        try:
            return cls.model_validate_json(cell)
        except ValidationError:
            raise FileError(
                f"Its “about” column holds {quote(cell)}, which no export wrote. Empty that cell."
            ) from None


@dataclass(frozen=True)
class LabelColumns:
    """The columns "Correct? (reply): label", "…: notes", "…: origin" and "…: about"."""

    question: str
    answer_column: str
    """Blank for the labels of a pair or of a whole row."""

    @property
    def names(self) -> tuple[str, str, str, str]:
        """The columns of the settled label, the notes, how the row came up, and the `About`."""
        stem = f"{self.question} ({self.answer_column})" if self.answer_column else self.question
        return f"{stem}: label", f"{stem}: notes", f"{stem}: origin", f"{stem}: about"


def find_label_columns(columns: Sequence[str]) -> list[LabelColumns]:
    """Return the sets of label columns that an export added. The last of a set may be missing."""
    stems = [column.removesuffix(": label") for column in columns if column.endswith(": label")]
    found = (_read_stem(stem, columns) for stem in stems)
    return [each for each in found if set(each.names[:-1]) <= set(columns)]


def exported_label_columns(columns: Sequence[str]) -> set[str]:
    return {name for each in find_label_columns(columns) for name in each.names}


def _read_stem(stem: str, columns: Sequence[str]) -> LabelColumns:
    # The longest first, since a column's own name may end in brackets.
    for column in sorted(columns, key=len, reverse=True):
        if stem.endswith(f" ({column})"):
            return LabelColumns(stem.removesuffix(f" ({column})"), column)
    return LabelColumns(stem, "")
