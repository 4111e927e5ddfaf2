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

_SAMPLE_ROWS = 20


@dataclass(frozen=True)
class Estimate:
    """The model calls and tokens that some work would take. Estimates can be added together."""

    calls: int = 0
    tokens: list[Tokens] = field(default_factory=list)

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.calls + other.calls, self.tokens + other.tokens)

    @property
    def total_tokens(self) -> int:
        """The total to two significant figures, which is as exact as an estimate is."""
        total = sum(tokens.prompt + tokens.completion for tokens in self.tokens)
        return int(float(f"{total:.2g}"))

    @cached_property
    def cost(self) -> Cost:
        return PriceList().cost(self.tokens)


def estimate_grading(
    spec: Spec, rows: Sequence[RowView], times: int, connections: Sequence[Connection]
) -> Estimate:
    """Estimate grading `times` rows, of which `rows` are a sample."""
    parts = [part for _, _, part in walk(spec) if isinstance(part, Spec) and part is not spec]
    estimates = (_estimate_part(part, rows, times, connections) for part in parts or [spec])
    return sum(estimates, Estimate())


def estimate_on(
    dataset: Dataset, definition: dict[str, Any], times: int, connections: Sequence[Connection]
) -> Estimate:
    """Estimate grading `times` rows of the dataset, from a sample of its rows."""
    items = rows_by_position(dataset, sample(dataset, _SAMPLE_ROWS)).values()
    rows = [RowView(item, dataset.roles) for item in items]
    return estimate_grading(parse_spec(definition), rows, times, connections)


def estimate_calls(
    model: tuple[str, str],
    calls: int,
    characters: float,
    connections: Sequence[Connection],
    reply: int = REPLY_TOKENS,
) -> Estimate:
    """Estimate `calls` calls, each with a prompt of `characters` and a reply of `reply` tokens.

    `model` is a connection's name and a model's name. Either may be empty, for the default.
    """
    connection_name, model_name = model
    with suppress(BlockedError):
        _, model_name = route(connections, connection_name, model_name)
    prompt_tokens = calls * characters / CHARACTERS_PER_TOKEN
    return Estimate(calls, [Tokens(model_name, prompt_tokens, calls * reply)])


def _estimate_part(
    spec: Spec, rows: Sequence[RowView], times: int, connections: Sequence[Connection]
) -> Estimate:
    """Estimate a grader that holds no others."""
    uses_a_model = spec.models or spec.embeds
    if not rows or not uses_a_model:
        return Estimate()
    sections = [section for row in rows for section in spec.preview(row) if not section.is_media]
    mean_length = sum(len(section.text) for section in sections) / len(rows)

    embedding_tokens = []
    for model in spec.embeds:
        connection, model_name = route_embedding(connections, *model)
        if connection:  # Without one, the local model does it for nothing.
            embedding_tokens.append(Tokens(model_name, times * mean_length / CHARACTERS_PER_TOKEN))

    estimate = Estimate(calls=0, tokens=embedding_tokens)
    for model in spec.models:
        estimate += estimate_calls(model, times, mean_length, connections)
    return estimate
