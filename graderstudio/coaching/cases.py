"""Rows for a coach to learn from. Held-out rows are handed out by `held_out_cases` alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.groups import held_out_rows, working_rows
from graderstudio.datasets.labels.answers import labels_about
from graderstudio.datasets.labels.consensus import Consensus, Positions
from graderstudio.datasets.models import Dataset, Question
from graderstudio.datasets.sampling import shuffled
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.templating.rows import RowView
from graderstudio.formats.tables.labels import LabelKind


@dataclass(frozen=True)
class Case:
    position: int
    row: RowView
    label: float | None = None
    notes: Sequence[str] = ()

    def said(self, question: Question) -> dict[str, str]:
        """What people said of it, for a prompt."""
        scale = (
            f" on {question.low:g} to {question.high:g}" if question.kind == LabelKind.SCALE else ""
        )
        notes = {"Their notes": " / ".join(self.notes)[:1000]} if self.notes else {}
        return {"People said": question.spell(self.label or 0) + scale, **notes}


def sample_cases(dataset: Dataset, most: int) -> list[Case]:
    positions = shuffled(dataset, working_rows(dataset))[:most].tolist()
    items = rows_by_position(dataset, positions)
    return [Case(position, RowView(item, dataset.roles)) for position, item in items.items()]


def working_cases(consensus: Consensus, most: int, *, fewest: int) -> list[Case]:
    pool = consensus.positions[~held_out_rows(consensus.question.dataset)[consensus.positions]]
    if len(pool) < fewest:
        raise RefusedError(
            f"This needs {fewest} labelled rows that aren't held out, and has {len(pool)}."
        )
    return _labelled(consensus, pool, most)


def held_out_cases(consensus: Consensus, most: int) -> list[Case]:
    held = held_out_rows(consensus.question.dataset)
    return _labelled(consensus, consensus.positions[held[consensus.positions]], most)


def _labelled(consensus: Consensus, pool: Positions, most: int) -> list[Case]:
    """A random draw, in the order of the rows."""
    dataset = consensus.question.dataset
    positions = np.sort(shuffled(dataset, pool)[:most]).tolist()
    notes = defaultdict(list)
    for label in labels_about(consensus.question, consensus.answers, positions):
        if label.note:
            notes[label.position].append(label.note)
    return [
        Case(position, RowView(item, dataset.roles), consensus.of(position), notes[position])
        for position, item in rows_by_position(dataset, positions).items()
    ]


def varied(cases: Sequence[Case]) -> list[Case]:
    """Each label in turn, and rows with notes first, so that any few of them show a contrast."""
    by_label = defaultdict(list)
    for case in sorted(cases, key=lambda case: not case.notes):
        by_label[round(case.label or 0)].append(case)
    return [case for case in chain.from_iterable(zip_longest(*by_label.values())) if case]
