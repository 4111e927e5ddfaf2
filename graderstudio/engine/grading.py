"""What a kind has at hand while it scores one row."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from graderstudio.engine.errors import BlockedError
from graderstudio.engine.models import (
    ChatModel,
    ChatReply,
    ChatRequest,
    Embedder,
    Embedding,
    EmbeddingRequest,
    ReplyCache,
    Usage,
)
from graderstudio.engine.templating.rows import RowView

if TYPE_CHECKING:
    from graderstudio.engine.sandbox import Sandbox

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Tools:
    """The outside world, handed in by the caller. A grader that needs a missing tool is blocked."""

    chat: ChatModel | None = None
    cache: ReplyCache | None = None
    embedder: Embedder | None = None
    sandbox: "Sandbox | None" = None


@dataclass(slots=True)
class Grading:
    """The grading of one row: the row, the tools, and the model calls made so far."""

    row: RowView
    tools: Tools
    calls: list[dict[str, Any]] = field(default_factory=list)
    """Each exact prompt and reply, kept with the result whether or not it could be scored."""

    def ask(self, request: ChatRequest, read: Callable[[ChatReply], T]) -> T:
        """Get a reply from the cache or the model, and return what `read` makes of it.

        Only a reply that could be read is cached, so that a retry really asks again.
        """
        call: dict[str, Any] = {"model": request.model, "messages": list(request.messages)}
        self.calls.append(call)
        cache = self.tools.cache
        reply = cache.get(request) if cache else None
        if reply is None:
            reply = self._model().chat(request)
        call.update(_reply_details(reply))
        answer = read(reply)
        if cache and not reply.from_cache:
            cache.put(request, reply)
        return answer

    def embed(self, request: EmbeddingRequest) -> list[Embedding]:
        """Return an embedding for each text. Any tokens charged for are recorded as a call."""
        if self.tools.embedder is None:
            raise BlockedError("This grader needs embeddings, and there is no model for them.")
        embeddings = self.tools.embedder.embed(request)
        tokens = sum(embedding.tokens for embedding in embeddings)
        if tokens:
            reply = ChatReply("", embeddings[0].model, usage=Usage(prompt_tokens=tokens))
            self.calls.append(_reply_details(reply))
        return embeddings

    @property
    def sandbox(self) -> "Sandbox":
        if self.tools.sandbox is None:
            raise BlockedError("This grader runs code, and there is no sandbox to run it in.")
        return self.tools.sandbox

    def _model(self) -> ChatModel:
        if self.tools.chat is None:
            raise BlockedError("This grader asks a model, and none is connected.")
        return self.tools.chat


def _reply_details(reply: ChatReply) -> dict[str, Any]:
    return {
        "model": reply.model,
        "reply": reply.text or reply.refusal,
        "added_hint": reply.added_hint,
        "usage": reply.usage.counts() if reply.usage else None,
        "notes": list(reply.notes),
        "from_cache": reply.from_cache,
    }
