"""Embeddings for the engine: from the cache, a connection, or the small model on this machine."""

import base64
import hashlib
import json
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from graderstudio.connections.selectors import route_embedding
from graderstudio.engine.models import Embedding, EmbeddingRequest
from graderstudio.providers.embeddings.batching import Batcher
from graderstudio.providers.embeddings.local import LOCAL_MODEL_NAME, LocalEmbedder

if TYPE_CHECKING:
    from graderstudio.connections.gateway import Gateway

Source = tuple[str, str]
"""Where embeddings come from: a base URL, which is blank for the local model, and a model."""


class Embeddings:
    """Embeds texts through the cache, in batches for each source."""

    def __init__(self, gateway: "Gateway") -> None:
        self.activity = ""
        """What is holding things up, such as the local model's first download."""
        self._gateway = gateway
        self._batchers: dict[Source, Batcher] = {}
        self._lock = threading.Lock()

    def embed(self, request: EmbeddingRequest) -> list[Embedding]:
        source, batcher = self._batcher(request)
        keys = {text: _key(source, text) for text in request.texts}
        stored = self._gateway.cache.recall(list(keys.values()))
        found = {text: _unpack(stored[key]) for text, key in keys.items() if key in stored}
        if missing := [text for text in keys if text not in found]:
            for text, embedding in zip(missing, batcher.embed(missing), strict=True):
                found[text] = embedding
                self._gateway.cache.keep(keys[text], _pack(embedding))
        # A text that was asked for twice was paid for once.
        return [
            found[text] if text not in request.texts[:index] else replace(found[text], tokens=0)
            for index, text in enumerate(request.texts)
        ]

    def _batcher(self, request: EmbeddingRequest) -> tuple[Source, Batcher]:
        connection, model = route_embedding(
            self._gateway.connections, request.connection, request.model
        )
        source = (connection.base_url, model) if connection else ("", LOCAL_MODEL_NAME)
        with self._lock:
            if source not in self._batchers:
                send: Callable[[Sequence[str]], list[Embedding]]
                if connection:
                    send = partial(self._gateway.embed, connection, model)
                else:
                    send = LocalEmbedder(on_progress=self._set_activity).embed
                self._batchers[source] = Batcher(send, request.batch_size)
            return source, self._batchers[source]

    def _set_activity(self, activity: str) -> None:
        self.activity = activity


def _key(source: Source, text: str) -> str:
    return hashlib.sha256(json.dumps(["embedding", *source, text]).encode()).hexdigest()


def _pack(embedding: Embedding) -> dict[str, Any]:
    vector = base64.b64encode(embedding.vector.astype("<f4").tobytes()).decode()
    return {"vector": vector, "model": embedding.model, "was_cut": embedding.was_cut}


def _unpack(stored: dict[str, Any]) -> Embedding:
    vector = np.frombuffer(base64.b64decode(stored["vector"]), "<f4")
    return Embedding(vector, stored["model"], stored["was_cut"])
