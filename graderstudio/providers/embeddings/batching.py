"""Gather the few texts that each of many threads wants embedded into fewer, larger requests."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from graderstudio.engine.errors import GradingError
from graderstudio.engine.models import Embedding

GATHER_SECONDS = 0.005


@dataclass(eq=False)
class _Order:
    """One text, shared by all who are waiting for it."""

    text: str
    batch_done: threading.Event
    outcome: Embedding | Exception | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


@dataclass(eq=False)
class _Batch:
    orders: list[_Order] = field(default_factory=list)
    full: threading.Event = field(default_factory=threading.Event)
    done: threading.Event = field(default_factory=threading.Event)


class Batcher:
    """Safe to share between threads. Whoever opens a batch sends it, on their own thread."""

    def __init__(self, send: Callable[[list[str]], list[Embedding]], size: int) -> None:
        self._send = send
        self._size = size
        self._lock = threading.Lock()
        self._orders: dict[str, _Order] = {}
        self._open: _Batch | None = None

    def embed(self, texts: Sequence[str]) -> list[Embedding]:
        opened: list[_Batch] = []
        with self._lock:
            new = [text for text in dict.fromkeys(texts) if text not in self._orders]
            self._orders |= {text: self._place(text, opened) for text in new}
            orders = [self._orders[text] for text in texts]
        try:
            self._send_batches(opened)
            embeddings = [self._await(order) for order in orders]
            return [_charged_once(*pair) for pair in zip(orders, embeddings, strict=True)]
        finally:
            with self._lock:
                for text in new:
                    del self._orders[text]

    def _place(self, text: str, opened: list[_Batch]) -> _Order:
        if self._open is None:
            self._open = _Batch()
            opened.append(self._open)
        batch = self._open
        batch.orders.append(_Order(text, batch.done))
        if len(batch.orders) >= self._size:
            self._open = None
            batch.full.set()
        return batch.orders[-1]

    def _send_batches(self, batches: list[_Batch]) -> None:
        try:
            for batch in batches:
                batch.full.wait(GATHER_SECONDS)
                self._close(batch)
                self._fill(batch.orders)
                batch.done.set()
        finally:  # Even if this thread is interrupted, nobody is left waiting.
            for batch in batches:
                self._close(batch)
                batch.done.set()

    def _close(self, batch: _Batch) -> None:
        with self._lock:
            if self._open is batch:
                self._open = None

    def _fill(self, orders: list[_Order]) -> None:
        """If one of several texts may be to blame, all are left for their askers to send alone."""
        try:
            embeddings = self._send([order.text for order in orders])
            for order, embedding in zip(orders, embeddings, strict=True):
                order.outcome = embedding
        except Exception as error:
            if len(orders) == 1 or not isinstance(error, GradingError):
                for order in orders:
                    order.outcome = error

    def _await(self, order: _Order) -> Embedding:
        order.batch_done.wait()
        with order.lock:
            while order.outcome is None:
                self._fill([order])
            if isinstance(order.outcome, Exception):
                raise order.outcome
            return order.outcome


def _charged_once(order: _Order, embedding: Embedding) -> Embedding:
    """The first to collect a text gets its tokens, and everyone after that gets it free."""
    free = replace(embedding, tokens=0)
    with order.lock:
        first, order.outcome = order.outcome is embedding, free
    return embedding if first else free
