"""One provider, for a program of one's own that has no server and no database."""

import os
from dataclasses import replace
from typing import Self

from graderstudio.engine.errors import BlockedError
from graderstudio.engine.kinds.similarity.meaning import LOCAL
from graderstudio.engine.models import ChatReply, ChatRequest, Embedding, EmbeddingRequest
from graderstudio.providers.client import ProviderClient
from graderstudio.providers.embeddings.local import LocalEmbedder
from graderstudio.providers.endpoint import Endpoint, normalise_base_url
from graderstudio.providers.presets import PRESETS

_OPENAI = PRESETS["openai"]


def endpoint_for(base_url: str | None, api_key: str | None) -> Endpoint | None:
    """Build an endpoint from the arguments, or else from the environment.

    Returns None with neither an address nor a key. Raises ValueError for a malformed address.
    """
    url = base_url or os.environ.get("OPENAI_BASE_URL", "")
    key = os.environ.get("OPENAI_API_KEY", "") if api_key is None else api_key
    if not (url or key):
        return None
    return Endpoint(normalise_base_url(url or _OPENAI.base_url), key.strip())


class Provider:
    """The models that `connect` returns. Safe to share between threads.

    A connection or address in a grader's definition is never used.
    """

    def __init__(self, endpoint: Endpoint | None, model: str) -> None:
        self._client = ProviderClient(endpoint) if endpoint else None
        self._model = model
        is_openai = endpoint is not None and endpoint.base_url == _OPENAI.base_url
        self._embedding_model = _OPENAI.embedding_model if is_openai else LOCAL
        self._local = LocalEmbedder()

    def chat(self, request: ChatRequest) -> ChatReply:
        if self._client is None:
            raise BlockedError("No model is connected. Set OPENAI_BASE_URL or OPENAI_API_KEY.")
        model = request.model or self._model
        if not model:
            raise BlockedError("This grader names no model. Give one to connect(model=...).")
        return self._client.chat(replace(request, model=model))

    def embed(self, request: EmbeddingRequest) -> list[Embedding]:
        model = request.model or self._embedding_model
        if self._client is None or model == LOCAL:
            return self._local.embed(request.texts)
        embeddings = []
        for start in range(0, len(request.texts), request.batch_size):
            batch = request.texts[start : start + request.batch_size]
            embeddings += self._client.embed(model, batch)
        return embeddings

    def close(self) -> None:
        if self._client:
            self._client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
