"""Chooses the rows that coaching works on. Only `held_out_cases` hands out held-out rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.groups import held_out_rows, working_rows
from graderstudio.datasets.labels.answers import labels_about
from graderstudio.datasets.labels.arrays import Mask
from graderstudio.datasets.labels.consensus import Consensus, Positions
from graderstudio.datasets.models import Dataset, Question
from graderstudio.datasets.sampling import shuffled
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.templating.rows import RowView
from graderstudio.formats.tables.labels import LabelKind

NOTE_CHARACTERS = 1000


@dataclass(frozen=True)
class Case:
    """A row, with its label and the reviewers' notes if it has any."""

    position: int
    row: RowView
    label: float | None = None
    notes: Sequence[str] = ()

    def label_fields(self, question: Question) -> dict[str, str]:
        """Return the label and the notes as a prompt shows them, each under its heading."""
        label = question.spell(self.label or 0)
        if question.kind == LabelKind.SCALE:
            label += f" on {question.low:g} to {question.high:g}"
        fields = {"People said": label}
        if self.notes:
            fields["Their notes"] = " / ".join(self.notes)[:NOTE_CHARACTERS]
        return fields


def sample_cases(dataset: Dataset, limit: int) -> list[Case]:
    """Return some random rows that aren't held out, without their labels."""
    positions = shuffled(dataset, working_rows(dataset))[:limit].tolist()
    items = rows_by_position(dataset, positions)
    return [Case(position, RowView(item, dataset.roles)) for position, item in items.items()]


def working_cases(consensus: Consensus, limit: int, *, minimum: int) -> list[Case]:
    """Return labelled rows that aren't held out. Raises `RefusedError` if there are too few."""
    working = consensus.positions[~_is_held_out(consensus)]
    if len(working) < minimum:
        raise RefusedError(
            f"This needs {minimum} labelled rows that aren't held out, and has {len(working)}."
        )
    return _draw_cases(consensus, working, limit)


def held_out_cases(consensus: Consensus, limit: int) -> list[Case]:
    held_out = consensus.positions[_is_held_out(consensus)]
    return _draw_cases(consensus, held_out, limit)


def _is_held_out(consensus: Consensus) -> Mask:
    """Return whether each labelled row is held out."""
    return held_out_rows(consensus.question.dataset)[consensus.positions]


def _draw_cases(consensus: Consensus, pool: Positions, limit: int) -> list[Case]:
    """Draw rows from the pool at random, and return them in the dataset's order."""
    dataset = consensus.question.dataset
    positions = np.sort(shuffled(dataset, pool)[:limit]).tolist()
    notes = defaultdict(list)
    for label in labels_about(consensus.question, consensus.answers, positions):
        if label.note:
            notes[label.position].append(label.note)
    return [
        Case(position, RowView(item, dataset.roles), consensus.of(position), notes[position])
        for position, item in rows_by_position(dataset, positions).items()
    ]


def alternate_labels(cases: Sequence[Case]) -> list[Case]:
    """Reorder cases to take each label in turn, so that any few of them show a contrast.

    Within a label, the rows with notes come first.
    """
    by_label = defaultdict(list)
    for case in sorted(cases, key=lambda case: not case.notes):
        by_label[round(case.label or 0)].append(case)
    rounds = zip_longest(*by_label.values())
    return [case for case in chain.from_iterable(rounds) if case]
