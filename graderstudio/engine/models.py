"""What the engine asks of a language model. The network side lives in `providers`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Message = dict[str, Any]
"""A chat-completions message: a `role`, and `content` as text or a list of parts."""


@dataclass(frozen=True, slots=True)
class ChatRequest:
    model: str
    """Blank asks for the connection's default model."""
    messages: Sequence[Message]
    schema: Mapping[str, Any] | None = None
    """The JSON Schema of the wanted reply, fit for strict structured output."""
    format_hint: str = ""
    """The schema in words, added to the prompt only where the schema can't be enforced."""
    params: Mapping[str, Any] = field(default_factory=dict)
    """Body fields such as `temperature`, `seed` and `tools`. The token limit is `max_tokens`."""
    repeat: int = 0
    """Tells repeats of one prompt apart, so that a cache doesn't answer them all alike."""
    connection: str = ""
    """The name of the connection to use. Blank leaves the choice to the model's name."""


@dataclass(frozen=True, slots=True)
class Usage:
    """The tokens that one call used."""

    prompt_tokens: int = 0
    completion_tokens: int = 0
    cached_tokens: int = 0
    """The part of `prompt_tokens` that the provider read from its own prompt cache."""

    def counts(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in self.__slots__}


@dataclass(frozen=True, slots=True)
class ChatReply:
    text: str
    model: str
    """The model that was asked, by the name that was sent."""
    finish_reason: str = "stop"
    refusal: str = ""
    tool_calls: Sequence[Mapping[str, Any]] = ()
    usage: Usage | None = None
    """None when the provider reported no counts."""
    added_hint: str = ""
    """The format hint, if it had to be added to the prompt."""
    notes: Sequence[str] = ()
    """Plain sentences on what was changed to suit the provider, or cleaned from the reply."""
    from_cache: bool = False


class ChatModel(Protocol):
    def chat(self, request: ChatRequest) -> ChatReply:
        """Answer one request; raise `GradingError` or `BlockedError`. Called from many threads."""


class ReplyCache(Protocol):
    def get(self, request: ChatRequest) -> ChatReply | None: ...

    def put(self, request: ChatRequest, reply: ChatReply) -> None: ...


@dataclass(frozen=True, slots=True)
class EmbeddingRequest:
    model: str
    """Blank asks for the connection's default, and `local` for the small model on this machine."""
    texts: Sequence[str] = ()
    connection: str = ""
    batch_size: int = 32


@dataclass(frozen=True, slots=True, eq=False)
class Embedding:
    vector: NDArray[np.float32]
    model: str
    was_cut: bool = False
    """The text was too long for the model, so only its start was used."""
    tokens: int = 0
    """What the provider charged for. 0 if it came from the cache or from this machine."""


class Embedder(Protocol):
    def embed(self, request: EmbeddingRequest) -> list[Embedding]:
        """Return one embedding for each text, in order. Raises as `ChatModel.chat` does."""
