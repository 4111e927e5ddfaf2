"""The client that asks a provider for chat replies and embeddings."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from graderstudio.engine.models import ChatReply, ChatRequest, Embedding
from graderstudio.providers.chat.memory import RefusalMemory
from graderstudio.providers.chat.negotiation import Negotiation
from graderstudio.providers.embeddings.remote import fetch_embeddings
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.retry import RetryPolicy
from graderstudio.providers.transport.retrying_client import RetryingClient

__all__ = ["ProviderClient", "RetryPolicy"]

_DEFAULT_RETRY = RetryPolicy()


class ProviderClient:
    """Chat and embedding calls to one provider. Safe to share between threads.

    Once it has raised `BlockedError`, make a new one to resume.

    `concurrency` is the most requests in flight at once.
    `learned` is what the property of that name returned on an earlier client.
    `stop`, once set, ends all waiting, and lets requests that are already sent finish.
    `before_call` runs before every HTTP request, while a slot is held; it may block or raise.
    """

    def __init__(
        self,
        endpoint: Endpoint,
        *,
        concurrency: int = 8,
        learned: Mapping[str, Any] | None = None,
        stop: threading.Event | None = None,
        retry: RetryPolicy = _DEFAULT_RETRY,
        before_call: Callable[[], None] | None = None,
    ) -> None:
        learned = learned or {}
        self._endpoint = endpoint
        self._memory = RefusalMemory(learned.get("refused"))
        self._http = RetryingClient(
            endpoint,
            concurrency=concurrency,
            retry=retry,
            remembered_url=learned.get("base_url"),
            stop=stop,
            before_call=before_call,
        )

    def chat(self, request: ChatRequest) -> ChatReply:
        """Send the request, leaving out or changing whatever the model turns out to refuse."""
        negotiation = Negotiation(request, self._memory, self._endpoint)
        reply = self._http.call("chat/completions", request.model, negotiation.run)
        if corrected := self._http.corrected_url:
            note = f"The connection's address has no chat service, so {corrected} was used."
            return replace(reply, notes=(*reply.notes, note))
        return reply

    def embed(self, model: str, texts: Sequence[str]) -> list[Embedding]:
        """Return an embedding for each text, in order. One too long for the model is cut to fit."""
        return fetch_embeddings(self._http, model, texts) if texts else []

    @property
    def base_url(self) -> str:
        """The base URL in use, which may be a correction of the one that was entered."""
        return self._endpoint.with_api_version(self._http.base_url)

    @property
    def learned(self) -> dict[str, Any]:
        """A JSON snapshot to pass to the connection's next client. Empty if all was accepted."""
        learned = {"base_url": self._http.corrected_url, "refused": self._memory.snapshot()}
        return {name: value for name, value in learned.items() if value}

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()
