"""How well a question's raters agree with each other."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from graderstudio.accounts.models import User
from graderstudio.analysis.agreement import Agreement, agreement, confusion
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.raters import krippendorff_alpha
from graderstudio.datasets.labels.arrays import LabelArrays
from graderstudio.datasets.labels.consensus import Consensus, Positions
from graderstudio.datasets.models import Label
from graderstudio.formats.tables.labels import LabelKind

MAX_PAIRED = 5


class RaterCount(NamedTuple):
    key: str
    name: str
    labels: int


@dataclass(frozen=True)
class RaterPair:
    first: str
    second: str
    agreement: Agreement


def rater_alpha(consensus: Consensus) -> Figure:
    """Return Krippendorff's alpha between the raters. A settlement is nobody's own opinion."""
    opinions = consensus.labels.only(~consensus.labels.settles)
    is_scale = consensus.question.kind == LabelKind.SCALE
    level: Literal["interval", "nominal"] = "interval" if is_scale else "nominal"
    return krippendorff_alpha(opinions.positions, opinions.values, level)


def rater_counts(labels: LabelArrays) -> list[RaterCount]:
    """Return how many labels each rater gave, the busiest first."""
    keys = labels.rater_names.tolist()
    people = dict(User.objects.filter(email__in=keys).values_list("email", "name"))
    counts = np.bincount(labels.raters, minlength=len(keys)).tolist()
    raters = [
        RaterCount(key, people.get(key, key), given)
        for key, given in zip(keys, counts, strict=True)
        if given and key != Label.SETTLED
    ]
    return sorted(raters, key=lambda rater: -rater.labels)


def rater_pairs(consensus: Consensus) -> list[RaterPair]:
    """Compare each two of the busiest raters on the rows that both labelled pass or fail."""
    if consensus.question.kind != LabelKind.PASS_FAIL:
        return []
    raters = sorted(rater_counts(consensus.labels)[:MAX_PAIRED])
    pairs = [
        RaterPair(first.name, second.name, _between(consensus.labels, first.key, second.key))
        for first, second in combinations(raters, 2)
    ]
    return [pair for pair in pairs if pair.agreement.confusion.n]


def _between(labels: LabelArrays, first_rater: str, second_rater: str) -> Agreement:
    first = labels.only(labels.by(first_rater))
    second = labels.only(labels.by(second_rater))
    _, in_first, in_second = np.intersect1d(
        first.positions, second.positions, assume_unique=True, return_indices=True
    )
    return agreement(confusion(first.values[in_first] == 1, second.values[in_second] == 1))


def disputed_rows(labels: LabelArrays) -> Positions:
    """Return the rows whose raters differ, and that nobody has settled."""
    order = np.lexsort((labels.values, labels.positions))
    positions = labels.positions[order]
    values = labels.values[order]
    differs_from_previous = (positions[1:] == positions[:-1]) & (values[1:] != values[:-1])
    return np.setdiff1d(positions[1:][differs_from_previous], labels.positions[labels.settles])
