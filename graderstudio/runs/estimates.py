"""What some grading would cost, from the length of a few of its prompts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from graderstudio.connections.models import Connection
from graderstudio.connections.prices import Cost, PriceList, Tokens
from graderstudio.connections.selectors import route, route_embedding
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.sampling import sample
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.errors import BlockedError
from graderstudio.engine.spec import Spec, walk
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.validation import parse_spec

CHARACTERS_PER_TOKEN = 4
REPLY_TOKENS = 150
"""A guess at a reason and a verdict. A reasoning model can use many times more."""


@dataclass(frozen=True)
class Estimate:
    calls: int = 0
    tokens: list[Tokens] = field(default_factory=list)

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.calls + other.calls, self.tokens + other.tokens)

    @property
    def total_tokens(self) -> int:
        """To two figures, which is all that it is good for."""
        return int(float(f"{sum(each.prompt + each.completion for each in self.tokens):.2g}"))

    @cached_property
    def cost(self) -> Cost:
        return PriceList().cost(self.tokens)


def estimate_grading(
    spec: Spec, rows: Sequence[RowView], times: int, connections: Sequence[Connection]
) -> Estimate:
    """`rows` are a sample of the `times` rows to be graded."""
    parts = [part for _, _, part in walk(spec) if isinstance(part, Spec) and part is not spec]
    return sum((_of_part(part, rows, times, connections) for part in parts or [spec]), Estimate())


def estimate_on(
    dataset: Dataset, definition: dict[str, Any], times: int, connections: Sequence[Connection]
) -> Estimate:
    items = rows_by_position(dataset, sample(dataset, 20)).values()
    rows = [RowView(item, dataset.roles) for item in items]
    return estimate_grading(parse_spec(definition), rows, times, connections)


def estimate_calls(
    model: tuple[str, str],
    calls: int,
    characters: float,
    connections: Sequence[Connection],
    reply: int = REPLY_TOKENS,
) -> Estimate:
    name = model[1]
    with suppress(BlockedError):
        name = route(connections, *model)[1]
    return Estimate(calls, [Tokens(name, calls * characters / CHARACTERS_PER_TOKEN, calls * reply)])


def _of_part(
    spec: Spec, rows: Sequence[RowView], times: int, connections: Sequence[Connection]
) -> Estimate:
    if not (rows and (spec.models or spec.embeds)):
        return Estimate()
    sections = [section for row in rows for section in spec.preview(row) if not section.is_media]
    length = sum(len(section.text) for section in sections) / len(rows)
    routes = [route_embedding(connections, *model) for model in spec.embeds]
    embedded = [
        Tokens(name, times * length / CHARACTERS_PER_TOKEN) for paid, name in routes if paid
    ]
    return sum(
        (estimate_calls(each, times, length, connections) for each in spec.models),
        Estimate(0, embedded),
    )
