"""The models to suggest wherever one can be typed."""

from collections.abc import Iterable

from graderstudio.connections.models import Connection
from graderstudio.connections.selectors import models_of


def model_names(connections: Iterable[Connection]) -> list[str]:
    """The models that these connections offer, in order and without repeats."""
    names = (name for connection in connections for name in models_of(connection))
    return list(dict.fromkeys(names))
