"""Token counts as OpenAI reports them."""

from collections.abc import Sequence
from typing import Self

from graderstudio.api.shapes import Json, Shape


class TokenUsage(Shape):
    prompt_tokens: int
    completion_tokens: int
    cached_tokens: int
    total_tokens: int

    @classmethod
    def of(cls, prompt: int, completion: int, cached: int, **subclass_fields: object) -> Self:
        """Return the usage for these counts, with its total worked out."""
        counts = {
            "prompt_tokens": prompt,
            "completion_tokens": completion,
            "cached_tokens": cached,
            "total_tokens": prompt + completion,
        }
        return cls.model_validate(counts | subclass_fields)


def usage_of(calls: Sequence[Json]) -> TokenUsage:
    """Add up the tokens of model calls, which are in the form that a result's details record."""
    usages = [call["usage"] for call in calls if call.get("usage")]
    return TokenUsage.of(
        prompt=sum(usage["prompt_tokens"] for usage in usages),
        completion=sum(usage["completion_tokens"] for usage in usages),
        cached=sum(usage["cached_tokens"] for usage in usages),
    )
