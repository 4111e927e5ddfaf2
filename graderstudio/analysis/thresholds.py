"""A threshold sweep: what each possible pass mark would do to agreement with the labels."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from graderstudio.analysis.agreement import Confusion, kappa_of
from graderstudio.analysis.arrays import Bools, Floats

MIN_KAPPA_GAIN = 0.005  # What a mark must add to kappa, to replace a rounder one.
MAX_DECIMALS = 16
RELATIVE_NOISE = 1e-12


@dataclass(frozen=True)
class Mark:
    """A pass mark, and the confusion matrix that grading at it would give."""

    mark: float
    confusion: Confusion


def sweep(scores: Floats, labels: Bools, *, most: int = 101) -> list[Mark]:
    """Return up to `most` pass marks in rising order, each with its confusion matrix.

    A row passes at `score >= mark`. The first mark passes every row.
    """
    if not len(scores):
        return []
    distinct = _distinct(scores)
    pass_scores = np.sort(scores[labels])
    fail_scores = np.sort(scores[~labels])
    marks = _round_marks(distinct, most)
    skips_some_gaps = len(distinct) > most > 1
    if skips_some_gaps and len(pass_scores) and len(fail_scores):
        marks = _with_best_mark(marks, distinct, pass_scores, fail_scores)
    tables = _confusion_cells(marks, pass_scores, fail_scores).astype(int).tolist()
    return [Mark(float(mark), Confusion(*cells)) for mark, cells in zip(marks, tables, strict=True)]


def suggest(marks: list[Mark]) -> Mark | None:
    """Return the mark with the highest Cohen's kappa, or None if no mark beats chance.

    Among equals, it is the middle one of the longest run of them.
    """
    if not marks or not _has_both_labels(marks[0].confusion):
        return None
    kappas = kappa_of(np.array([mark.confusion.cells for mark in marks]))
    best_kappa = kappas.max()
    if best_kappa <= 0:
        return None
    runs = groupby(range(len(marks)), key=lambda index: kappas[index] == best_kappa)
    best_runs = [list(run) for is_best, run in runs if is_best]
    longest = max(best_runs, key=len)
    return marks[longest[len(longest) // 2]]


def _has_both_labels(confusion: Confusion) -> bool:
    labelled_pass = confusion.true_pass + confusion.false_fail
    return 0 < labelled_pass < confusion.n


def _distinct(scores: Floats) -> Floats:
    """Return the distinct scores in order. Near-equals, like 0.1 + 0.2 and 0.3, count as one."""
    ordered = np.sort(scores).astype(float)
    apart = np.diff(ordered, prepend=-np.inf) > np.abs(ordered) * RELATIVE_NOISE
    distinct: Floats = ordered[apart]
    return distinct


def _round_marks(distinct: Floats, most: int) -> Floats:
    """Return a round mark that passes every score, and then one in each gap between scores.

    If that would be more than `most`, each gap spans several scores.
    """
    edge_count = min(most, len(distinct))
    indexes = np.linspace(0, len(distinct) - 1, edge_count).round().astype(int)
    edges = distinct[indexes].tolist()
    just_below = edges[0] - (edges[-1] - edges[0]) / 10
    passes_all = _roundest(just_below, edges[0], near=edges[0])
    in_gaps = [_mark_between(low, high) for low, high in pairwise(edges)]
    return np.array([passes_all, *in_gaps])


def _with_best_mark(
    marks: Floats, distinct: Floats, pass_scores: Floats, fail_scores: Floats
) -> Floats:
    """Put the best possible mark in place of the nearest one, if its kappa is visibly higher."""
    possible_kappas = kappa_of(_confusion_cells(distinct[1:], pass_scores, fail_scores))
    round_kappas = kappa_of(_confusion_cells(marks, pass_scores, fail_scores))
    if possible_kappas.max() - round_kappas.max() < MIN_KAPPA_GAIN:
        return marks
    gap = int(possible_kappas.argmax())
    best = _mark_between(float(distinct[gap]), float(distinct[gap + 1]))
    # The first mark stays, since it has to pass every row.
    nearest = 1 + np.abs(marks[1:] - best).argmin()
    return np.where(np.arange(len(marks)) == nearest, best, marks)


def _mark_between(low: float, high: float) -> float:
    return _roundest(low + abs(low) * RELATIVE_NOISE, high, near=(low + high) / 2)


def _roundest(low: float, high: float, near: float) -> float:
    """Return the mark with the fewest decimals that fails a score of `low` and passes `high`."""
    for decimals in range(MAX_DECIMALS):
        half_step = 10**-decimals / 2
        for target in (near, high, high - half_step):
            mark = round(target, decimals)
            if low < mark <= high:
                return mark + 0.0  # Adding zero turns -0.0 into 0.0.
    return high


def _confusion_cells(marks: Floats, pass_scores: Floats, fail_scores: Floats) -> Floats:
    """Return a row of `Confusion.cells` for each mark, from the sorted scores under each label."""
    false_fail = np.searchsorted(pass_scores, marks)
    true_fail = np.searchsorted(fail_scores, marks)
    true_pass = len(pass_scores) - false_fail
    false_pass = len(fail_scores) - true_fail
    return np.column_stack((true_pass, false_pass, false_fail, true_fail)).astype(float)
