"""Several graders' results over the same rows, with their labels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from graderstudio.datasets.labels.answers import changed_since
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.datasets.models import Dataset
from graderstudio.reports.matching import Match, match
from graderstudio.reports.questions import consensus_for
from graderstudio.runs.models import Run
from graderstudio.runs.scores import Mask, Positions, ScoreColumn, load_columns


@dataclass(frozen=True)
class ResultTable:
    """Columns of results over the same rows, and the labels to judge them by."""

    columns: Sequence[ScoreColumn]
    consensus: Consensus | None
    _matches: dict[ScoreColumn, Match | None] = field(default_factory=dict)

    @property
    def positions(self) -> Positions:
        return self.columns[0].positions

    @property
    def dataset(self) -> Dataset:
        return self.columns[0].entry.run.dataset

    @cached_property
    def _runs(self) -> list[Run]:
        return list(dict.fromkeys(column.entry.run for column in self.columns))

    def labels_in(self, consensus: Consensus) -> tuple[Mask, NDArray[np.float64]]:
        """Return whether each row has a label, and the labels.

        A row has none where its runs graded different answers, since no one label covers both.
        """
        shown, *others = (run.answers for run in self._runs)
        is_labelled, labels = consensus.about(shown).at(self.positions)
        question = consensus.question
        for other in others:
            is_labelled &= other.labelled_as(question) == shown.labelled_as(question)
            is_labelled &= ~changed_since(question, shown, self.positions, other.revision)
        return is_labelled, labels

    def match(self, column: ScoreColumn) -> Match | None:
        """Return a column beside its labels, or None where no row has a result and a label."""
        if column not in self._matches:
            matched = match(column, self.consensus) if self.consensus else None
            self._matches[column] = matched if matched and matched.n else None
        return self._matches[column]

    def column(self, entry_id: str | int) -> ScoreColumn:
        return {str(column.entry.pk): column for column in self.columns}[str(entry_id)]

    def labels(self) -> Consensus:
        """Return the consensus on the answers that are shown, or raise LookupError."""
        if self.consensus is None:
            raise LookupError("These rows have no labels.")
        return self.consensus.about(self._runs[0].answers)


def table_of_run(run: Run, asked_question: int = 0) -> ResultTable:
    """Return a run's results, with the labels asked for or else those of its first grader."""
    return ResultTable(load_columns(run), consensus_for(run.entries[0], asked_question))
