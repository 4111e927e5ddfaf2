"""The client that asks a provider for chat replies and embeddings."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from graderstudio.engine.models import ChatReply, ChatRequest, Embedding
from graderstudio.providers.chat.memory import Memory
from graderstudio.providers.chat.negotiation import Negotiation
from graderstudio.providers.embeddings.remote import fetch_embeddings
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.retry import RetryPolicy
from graderstudio.providers.transport.retrying_client import RetryingClient

__all__ = ["ProviderClient", "RetryPolicy"]

_DEFAULT_RETRY = RetryPolicy()


class ProviderClient:
    """Safe to share between threads. Once it has raised `BlockedError`, make a new one to resume.

    `before_call` runs before every HTTP request, while a slot is held; it may block or raise.
    Setting `stop` ends all waiting, and lets requests that are already sent finish.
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
        self._memory = Memory(learned.get("refused"))
        self._channel = RetryingClient(
            endpoint,
            concurrency=concurrency,
            retry=retry,
            form=learned.get("base_url"),
            stop=stop,
            before_call=before_call,
        )

    def chat(self, request: ChatRequest) -> ChatReply:
        negotiation = Negotiation(request, self._memory, self._endpoint)
        reply = self._channel.call("chat/completions", request.model, negotiation.converse)
        if form := self._channel.corrected_form:
            note = f"The connection's address has no chat service, so {form} was used."
            return replace(reply, notes=(*reply.notes, note))
        return reply

    def embed(self, model: str, texts: Sequence[str]) -> list[Embedding]:
        """One for each text, in order. A text that is too long for the model is cut to fit."""
        return fetch_embeddings(self._channel, model, texts) if texts else []

    @property
    def base_url(self) -> str:
        """The form of the address that is in use."""
        return self._endpoint.base_url_for(self._channel.form)

    @property
    def learned(self) -> dict[str, Any]:
        """A JSON snapshot to pass to the connection's next client. Empty if all was accepted."""
        lessons = {"base_url": self._channel.corrected_form, "refused": self._memory.snapshot()}
        return {name: lesson for name, lesson in lessons.items() if lesson}

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()
