"""How well a question's raters agree with each other."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from graderstudio.accounts.models import User
from graderstudio.analysis.agreement import Agreement, agreement, confusion
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.raters import krippendorff_alpha
from graderstudio.datasets.labels.arrays import LabelArrays
from graderstudio.datasets.labels.consensus import Consensus, Positions
from graderstudio.datasets.models import Label
from graderstudio.formats.tables.labels import LabelKind

MOST_PAIRED = 5


@dataclass(frozen=True)
class RaterPair:
    first: str
    second: str
    agreement: Agreement


def rater_alpha(consensus: Consensus) -> Figure:
    given, own = consensus.given, ~consensus.given.settles
    is_scale = consensus.question.kind == LabelKind.SCALE
    return krippendorff_alpha(
        given.positions[own], given.values[own], "interval" if is_scale else "nominal"
    )


def rater_counts(given: LabelArrays) -> list[tuple[str, str, int]]:
    """Each rater's key, name and number of labels, the busiest first."""
    keys = given.names.tolist()
    people = dict(User.objects.filter(email__in=keys).values_list("email", "name"))
    counts = np.bincount(given.raters, minlength=len(keys)).tolist()
    raters = [
        (key, people.get(key, key), n)
        for key, n in zip(keys, counts, strict=True)
        if key != Label.SETTLED
    ]
    return sorted(raters, key=lambda rater: -rater[2])


def rater_pairs(consensus: Consensus) -> list[RaterPair]:
    """For pass or fail, each two of the busiest raters on the rows that both labelled."""
    if consensus.question.kind != LabelKind.PASS_FAIL:
        return []
    raters = sorted(rater_counts(consensus.given)[:MOST_PAIRED])
    pairs = [
        RaterPair(a[1], b[1], _between(consensus.given, a[0], b[0]))
        for a, b in combinations(raters, 2)
    ]
    return [pair for pair in pairs if pair.agreement.confusion.n]


def _between(given: LabelArrays, first: str, second: str) -> Agreement:
    ours, theirs = given.by(first), given.by(second)
    _, i, j = np.intersect1d(
        given.positions[ours], given.positions[theirs], True, return_indices=True
    )
    return agreement(confusion(given.values[ours][i] == 1, given.values[theirs][j] == 1))


def disputed_rows(given: LabelArrays) -> Positions:
    """Rows whose raters differ, and that nobody has settled."""
    order = np.lexsort((given.values, given.positions))
    positions, values = given.positions[order], given.values[order]
    differs = (positions[1:] == positions[:-1]) & (values[1:] != values[:-1])
    return np.setdiff1d(positions[1:][differs], given.positions[given.settles])
