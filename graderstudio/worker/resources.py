"""Everything that graders need from outside, opened for a run, a job or a single row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from graderstudio.connections.embeddings import Embeddings
from graderstudio.connections.gateway import Gateway
from graderstudio.connections.sandboxing import open_sandbox
from graderstudio.db.thread_pool import ThreadPool
from graderstudio.engine.grading import Tools
from graderstudio.engine.spec import Spec

SANDBOX_PROCESSES = 2
LOCAL_ROWS = 2
"""Rows under way at once when no grader calls a model."""
EMBEDDING_ROWS = 48
"""Rows that wait for embeddings together, so that their texts fill a batch."""


@dataclass(frozen=True)
class Resources:
    pool: ThreadPool[Any]
    gateway: Gateway
    embeddings: Embeddings
    tools: Tools

    def concurrency(self, specs: Sequence[Spec]) -> int:
        """How many rows to have under way at once. Raises `BlockedError` if a model is missing."""
        calls = self.gateway.concurrency(model for spec in specs for model in spec.models)
        if any(spec.embeds for spec in specs):
            return max(calls, EMBEDDING_ROWS)
        if any(spec.models for spec in specs):
            return calls
        return LOCAL_ROWS


@contextmanager
def open_resources(
    *, calls_at_once: int | None = None, use_cache: bool = True
) -> Iterator[Resources]:
    """Open a thread pool, the model connections and the sandbox, and close them afterwards."""
    pool: ThreadPool[Any] = ThreadPool()
    gateway = Gateway(pool, calls_at_once=calls_at_once, use_cache=use_cache)
    with gateway, open_sandbox(SANDBOX_PROCESSES) as sandbox:
        embeddings = Embeddings(gateway)
        tools = Tools(chat=gateway, cache=gateway, embedder=embeddings, sandbox=sandbox)
        try:
            yield Resources(pool, gateway, embeddings, tools)
        finally:
            pool.shut_down()
