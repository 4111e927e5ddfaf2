"""Which labelled rows are learned from, and which are kept back to measure the result."""

from dataclasses import dataclass, replace

import numpy as np

from graderstudio.analysis.arrays import Bools, Floats
from graderstudio.analysis.splits import held_out
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, quote
from graderstudio.datasets.groups import BLANK, Keys, column_keys, held_out_rows
from graderstudio.datasets.importing import USUAL_HELD_OUT
from graderstudio.datasets.labels.consensus import FEW_LABELS, Consensus, Positions
from graderstudio.datasets.models import Dataset, Question
from graderstudio.formats.tables.labels import LabelKind

LEAST_LABELS = 20
LEAST_TO_LEARN_FROM = 12
LEAST_OF_EACH = 3
LEAST_TO_MEASURE = 5
MOST_TO_LEARN_FROM = 5000
MOST_TO_MEASURE = 2000


@dataclass(frozen=True, eq=False)
class Split:
    learning: Positions
    held: Positions
    groups: Keys
    """By position. Cross-validation keeps rows with the same key together."""
    notes: list[str]


def split_labels(consensus: Consensus) -> Split:
    """Raises `RefusedError` if there is too little to learn from."""
    question, labelled = consensus.question, consensus.positions
    if len(labelled) < LEAST_LABELS:
        raise RefusedError(
            f"Training needs at least {LEAST_LABELS} labelled rows, and {quote(question.name)} has "
            f"{len(labelled)}. Label some more: a few hundred work much better."
        )
    _check_variety(question, consensus.values, "the labelled rows")
    split = _sampled(_split(question.dataset, labelled))
    check_learnable(question, consensus.at(split.learning)[1])
    if len(split.held) < FEW_LABELS:
        split.notes.append(
            f"With only {count(len(split.held), 'held-out row')}, the figures are rough."
        )
    return split


def check_learnable(question: Question, labels: Floats) -> None:
    if len(labels) < LEAST_TO_LEARN_FROM:
        raise RefusedError(
            f"That leaves {count(len(labels), 'row')} to learn from, once held-out and unusable "
            f"rows are set aside, and training needs {LEAST_TO_LEARN_FROM}. Label some more."
        )
    _check_variety(question, labels, "the rows to learn from")


def _check_variety(question: Question, labels: Floats, which: str) -> None:
    """Pairs that A always wins are fine: the model can't see which side an answer is on."""
    if question.kind == LabelKind.PAIR:
        commonest, others = 0.5, np.count_nonzero(labels != 0.5)
    else:
        values, counts = np.unique(labels, return_counts=True)
        commonest, others = values[counts.argmax()], len(labels) - counts.max()
    if others < LEAST_OF_EACH:
        share = f"All but {others} of" if others else "All of"
        raise RefusedError(
            f"{share} {which} have the same label, {quote(question.spell(commonest))}, so there is "
            f"no difference to learn. Training needs at least {LEAST_OF_EACH} with another label."
        )


def _split(dataset: Dataset, labelled: Positions) -> Split:
    groups, is_held, notes = _groups(dataset), held_out_rows(dataset)[labelled], []
    if is_held.sum() < LEAST_TO_MEASURE:
        is_held |= _set_aside(groups[labelled])
        notes.append(
            "This data holds out too few labelled rows, so about a quarter of them were set aside "
            "for this training alone."
        )
    learning, held = labelled[~is_held], labelled[is_held]
    if np.isin(groups[held], groups[learning]).any():
        notes.append(
            "Some held-out rows share a question with rows that it learned from, which can flatter "
            "it. Mark a group column to keep such rows together."
        )
    return Split(learning, held, groups, notes)


def _groups(dataset: Dataset) -> Keys:
    """With no group column, rows that answer the same question belong together."""
    alone = np.arange(dataset.row_count, dtype=np.int64)
    column = dataset.roles.get("group") or dataset.roles.get("input")
    keys = column_keys(dataset, column) if column else alone
    return np.where(keys == BLANK, alone, keys)


def _set_aside(groups: Keys) -> Bools:
    """Whole groups, unless they are too few to leave rows on both sides."""
    for keys in (groups, np.arange(len(groups))):
        for share in (USUAL_HELD_OUT, 1.5 * USUAL_HELD_OUT):
            aside = held_out(keys, share, salt=0)
            if LEAST_TO_MEASURE <= aside.sum() <= 0.4 * len(groups):
                return aside
    return np.resize([True, False, False, False], len(groups))


def _sampled(split: Split) -> Split:
    learning, held = (
        _sample(split.learning, MOST_TO_LEARN_FROM),
        _sample(split.held, MOST_TO_MEASURE),
    )
    notes = [
        f"A random {len(used):,} of the {len(every):,} {name} rows were used."
        for name, used, every in (
            ("working", learning, split.learning),
            ("held-out", held, split.held),
        )
        if len(used) < len(every)
    ]
    return replace(split, learning=learning, held=held, notes=split.notes + notes)


def _sample(positions: Positions, most: int) -> Positions:
    """It doesn't depend on the dataset, so the same file always trains the same grader."""
    return np.sort(np.random.RandomState(0).permutation(positions)[:most])
