"""The models to suggest wherever one can be typed."""

from collections.abc import Iterable

from graderstudio.connections.models import Connection
from graderstudio.connections.selectors import models_of


def model_names(connections: Iterable[Connection]) -> list[str]:
    return list(dict.fromkeys(name for each in connections for name in models_of(each)))
