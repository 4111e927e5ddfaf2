"""Gather the few texts that each of many threads wants embedded into fewer, larger requests."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from graderstudio.engine.errors import GradingError
from graderstudio.engine.models import Embedding

GATHER_SECONDS = 0.005


@dataclass(eq=False)
class _PendingText:
    """One text, shared by all who are waiting for it."""

    text: str
    batch_done: threading.Event
    outcome: Embedding | Exception | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


@dataclass(eq=False)
class _Batch:
    items: list[_PendingText] = field(default_factory=list)
    full: threading.Event = field(default_factory=threading.Event)
    done: threading.Event = field(default_factory=threading.Event)


class Batcher:
    """Sends texts in batches of up to `size`. Safe to share between threads.

    Whoever opens a batch sends it, on their own thread.
    """

    def __init__(self, send: Callable[[list[str]], list[Embedding]], size: int) -> None:
        self._send = send
        self._size = size
        self._lock = threading.Lock()
        self._pending: dict[str, _PendingText] = {}
        self._open_batch: _Batch | None = None

    def embed(self, texts: Sequence[str]) -> list[Embedding]:
        """Return an embedding for each text. A text that is already pending isn't sent twice."""
        opened: list[_Batch] = []
        with self._lock:
            new = [text for text in dict.fromkeys(texts) if text not in self._pending]
            for text in new:
                self._pending[text] = self._add_to_batch(text, opened)
            items = [self._pending[text] for text in texts]
        try:
            self._send_batches(opened)
            embeddings = [self._wait_for(item) for item in items]
            return [_charged_once(*pair) for pair in zip(items, embeddings, strict=True)]
        finally:
            with self._lock:
                for text in new:
                    del self._pending[text]

    def _add_to_batch(self, text: str, opened: list[_Batch]) -> _PendingText:
        """Put the text in the open batch. If there is none, open one and add it to `opened`."""
        if self._open_batch is None:
            self._open_batch = _Batch()
            opened.append(self._open_batch)
        batch = self._open_batch
        item = _PendingText(text, batch.done)
        batch.items.append(item)
        if len(batch.items) >= self._size:
            self._open_batch = None
            batch.full.set()
        return item

    def _send_batches(self, batches: list[_Batch]) -> None:
        try:
            for batch in batches:
                batch.full.wait(GATHER_SECONDS)
                self._close(batch)
                self._embed_items(batch.items)
                batch.done.set()
        finally:  # Even if this thread is interrupted, nobody is left waiting.
            for batch in batches:
                self._close(batch)
                batch.done.set()

    def _close(self, batch: _Batch) -> None:
        with self._lock:
            if self._open_batch is batch:
                self._open_batch = None

    def _embed_items(self, items: list[_PendingText]) -> None:
        """Send one request, and set each item's outcome to its embedding or to the error.

        If one of several texts may be to blame, none gets an outcome: `_wait_for` sends each alone.
        """
        try:
            embeddings = self._send([item.text for item in items])
            for item, embedding in zip(items, embeddings, strict=True):
                item.outcome = embedding
        except Exception as error:
            if len(items) == 1 or not isinstance(error, GradingError):
                for item in items:
                    item.outcome = error

    def _wait_for(self, item: _PendingText) -> Embedding:
        item.batch_done.wait()
        with item.lock:
            while item.outcome is None:
                self._embed_items([item])
            if isinstance(item.outcome, Exception):
                raise item.outcome
            return item.outcome


def _charged_once(item: _PendingText, embedding: Embedding) -> Embedding:
    """Return the embedding with its tokens to the first who collects it, and free to the rest."""
    free = replace(embedding, tokens=0)
    with item.lock:
        is_first = item.outcome is embedding
        item.outcome = free
    return embedding if is_first else free
