"""Random samples that come out the same each time, so that two runs on one can be compared."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from graderstudio.datasets.models import Dataset


def shuffled(dataset: Dataset, positions: Sequence[int] | NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the positions in a random order that is always the same for this dataset.

    Each row keeps its draw, so a larger sample holds a smaller one, even as rows are added.
    """
    chosen = np.asarray(positions, dtype=np.int64)
    draws = np.random.RandomState(dataset.pk % 2**32).random_sample(dataset.row_count)
    return chosen[np.argsort(draws[chosen])]


def sample(dataset: Dataset, size: int, positions: Sequence[int] | None = None) -> list[int]:
    pool = np.arange(dataset.row_count) if positions is None else positions
    return sorted(shuffled(dataset, pool)[:size].tolist())
