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

MIN_LABELS = 20
MIN_TO_LEARN_FROM = 12
MIN_OF_EACH = 3
MIN_TO_MEASURE = 5
MAX_TO_LEARN_FROM = 5000
MAX_TO_MEASURE = 2000


@dataclass(frozen=True, eq=False)
class Split:
    learning: Positions
    held: Positions
    groups: Keys
    """Each row's group, by position. Cross-validation keeps a group's rows together."""
    notes: list[str]


def split_labels(consensus: Consensus) -> Split:
    """Split the labelled rows. Raises `RefusedError` if there is too little to learn from."""
    question = consensus.question
    labelled = consensus.positions
    if len(labelled) < MIN_LABELS:
        raise RefusedError(
            f"Training needs at least {MIN_LABELS} labelled rows, and {quote(question.name)} has "
            f"{len(labelled)}. Label some more: a few hundred work much better."
        )
    _check_variety(question, consensus.values, "the labelled rows")
    split = _sampled(_split(question.dataset, labelled))
    _, labels = consensus.at(split.learning)
    check_learnable(question, labels)
    if len(split.held) < FEW_LABELS:
        split.notes.append(
            f"With only {count(len(split.held), 'held-out row')}, the figures are rough."
        )
    return split


def check_learnable(question: Question, labels: Floats) -> None:
    if len(labels) < MIN_TO_LEARN_FROM:
        raise RefusedError(
            f"That leaves {count(len(labels), 'row')} to learn from, once held-out and unusable "
            f"rows are set aside, and training needs {MIN_TO_LEARN_FROM}. Label some more."
        )
    _check_variety(question, labels, "the rows to learn from")


def _check_variety(question: Question, labels: Floats, which: str) -> None:
    """Raise `RefusedError` if nearly all of the labels are the same."""
    if question.kind == LabelKind.PAIR:
        # Only ties teach nothing. A may win every pair, as the model can't see which side is A.
        commonest = 0.5
        others = np.count_nonzero(labels != commonest)
    else:
        values, counts = np.unique(labels, return_counts=True)
        commonest = values[counts.argmax()]
        others = len(labels) - counts.max()
    if others < MIN_OF_EACH:
        share = f"All but {others} of" if others else "All of"
        raise RefusedError(
            f"{share} {which} have the same label, {quote(question.spell(commonest))}, so there is "
            f"no difference to learn. Training needs at least {MIN_OF_EACH} with another label."
        )


def _split(dataset: Dataset, labelled: Positions) -> Split:
    groups = _groups(dataset)
    is_held = held_out_rows(dataset)[labelled]
    notes = []
    if is_held.sum() < MIN_TO_MEASURE:
        is_held |= _set_aside(groups[labelled])
        notes.append(
            "This data holds out too few labelled rows, so about a quarter of them were set aside "
            "for this training alone."
        )
    learning = labelled[~is_held]
    held = labelled[is_held]
    if np.isin(groups[held], groups[learning]).any():
        notes.append(
            "Some held-out rows share a question with rows that it learned from, which can flatter "
            "it. Mark a group column to keep such rows together."
        )
    return Split(learning, held, groups, notes)


def _groups(dataset: Dataset) -> Keys:
    """Return each row's group. Without a group column, rows with the same question form one."""
    alone = np.arange(dataset.row_count, dtype=np.int64)
    column = dataset.roles.get("group") or dataset.roles.get("input")
    keys = column_keys(dataset, column) if column else alone
    return np.where(keys == BLANK, alone, keys)


def _set_aside(groups: Keys) -> Bools:
    """Choose about a quarter of the rows to hold out.

    It takes whole groups, unless they are too few to leave rows on both sides.
    """
    for keys in (groups, np.arange(len(groups))):
        for share in (USUAL_HELD_OUT, 1.5 * USUAL_HELD_OUT):
            aside = held_out(keys, share, salt=0)
            if MIN_TO_MEASURE <= aside.sum() <= 0.4 * len(groups):
                return aside
    return np.resize([True, False, False, False], len(groups))


def _sampled(split: Split) -> Split:
    """Return the split cut down to the rows that are worth the time, with a note of any cut."""
    learning = _sample(split.learning, MAX_TO_LEARN_FROM)
    held = _sample(split.held, MAX_TO_MEASURE)
    notes = list(split.notes)
    for name, used, every in (
        ("working", learning, split.learning),
        ("held-out", held, split.held),
    ):
        if len(used) < len(every):
            notes.append(f"A random {len(used):,} of the {len(every):,} {name} rows were used.")
    return replace(split, learning=learning, held=held, notes=notes)


def _sample(positions: Positions, limit: int) -> Positions:
    """Draw positions with a fixed seed, so that the same file always trains the same grader."""
    return np.sort(np.random.RandomState(0).permutation(positions)[:limit])
