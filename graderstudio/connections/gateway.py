"""The engine's way to the team's connections: routing, the cache, and what has been learned."""

import threading
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, Self

from django.conf import settings

from graderstudio.connections.cache import Cache, cache_key, pack_reply, unpack_reply
from graderstudio.connections.limits import Allowance, reserve_turn
from graderstudio.connections.models import Connection, LearnedBehaviour
from graderstudio.connections.prices import Tokens, by_model
from graderstudio.connections.selectors import available_connections, endpoint_of, route
from graderstudio.db.thread_pool import ThreadPool
from graderstudio.engine.errors import BlockedError
from graderstudio.engine.models import ChatReply, ChatRequest, Embedding, Usage
from graderstudio.providers.client import ProviderClient


class Gateway:
    """Makes model calls for one run, job or request, within each connection's limits.

    The thread that owns the pool makes, flushes and closes it. The pool's threads make the calls.
    """

    def __init__(
        self, pool: ThreadPool[Any], *, calls_at_once: int | None, use_cache: bool
    ) -> None:
        self.stop = threading.Event()
        self.cache = Cache(pool, is_on=use_cache)
        self._pool = pool
        self._calls_at_once = calls_at_once
        self.connections = available_connections()
        self._learned = dict(LearnedBehaviour.objects.values_list("base_url", "learned"))
        self._clients: dict[str, ProviderClient] = {}
        self._allowances: dict[str, Allowance] = {}
        self._spent: list[Tokens] = []
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop.set()
        for client in list(self._clients.values()):  # The pool's threads may still add one.
            client.close()
        for allowance in self._allowances.values():
            allowance.give_up()

    def concurrency(self, models: Iterable[tuple[str, str]]) -> int:
        """How many calls to make at once. Raises `BlockedError` if a model has no connection."""
        used = [route(self.connections, name, model)[0] for name, model in models]
        return max(map(self._concurrency_for, used), default=1)

    def chat(self, request: ChatRequest) -> ChatReply:
        connection, request = self._route(request)
        with self._slot(connection):
            reply = self._client(connection).chat(request)
        self._record_usage(reply.model, reply.usage or Usage())
        return reply

    def embed(self, connection: Connection, model: str, texts: Sequence[str]) -> list[Embedding]:
        with self._slot(connection):
            embeddings = self._client(connection).embed(model, texts)
        self._record_usage(model, Usage(prompt_tokens=sum(each.tokens for each in embeddings)))
        return embeddings

    def take_spent(self) -> list[Tokens]:
        """Return the tokens used since the last call of this, by model."""
        with self._lock:
            spent, self._spent = self._spent, []
        return spent

    def renew_shares(self) -> None:
        """Renew our shares of the connections' calls at once.

        Call this about twice a second, so that work which is waiting for a share soon gets one.
        """
        for allowance in self._allowances.values():
            allowance.renew()

    def get(self, request: ChatRequest) -> ChatReply | None:
        """Return the cached reply to the request, if there is one."""
        stored = self.cache.recall([self._key(request)])
        return next(map(unpack_reply, stored.values()), None)

    def put(self, request: ChatRequest, reply: ChatReply) -> None:
        """Cache the reply. It is stored at the next `flush`."""
        self.cache.keep(self._key(request), pack_reply(reply))

    def look_ahead(self, requests: Iterable[ChatRequest]) -> None:
        """Fetch the cached replies to requests that are about to be made."""
        self.cache.look_ahead(map(self._key, requests))

    def flush(self) -> None:
        """Store the replies that came in, and what the providers turned out to refuse."""
        self.cache.flush()
        with self._lock:
            clients = dict(self._clients)
        for connection in self.connections:
            if client := clients.get(connection.name):
                self._save_learned(connection.base_url, client.learned)

    def _record_usage(self, model: str, usage: Usage) -> None:
        used = Tokens(
            model, usage.prompt_tokens, usage.completion_tokens, usage.cached_tokens, calls=1
        )
        with self._lock:
            self._spent = by_model([*self._spent, used])

    def _slot(self, connection: Connection) -> AbstractContextManager[None]:
        """Return a context that holds one of the connection's calls at once, if it has a limit."""
        if not connection.calls_at_once:
            return nullcontext()
        if connection.name not in self._allowances:
            self._pool.on_owner(partial(self._ask_for_share, connection))
        return self._allowances[connection.name].slot()

    def _ask_for_share(self, connection: Connection) -> None:
        if connection.name not in self._allowances:  # Several threads may have asked at once.
            allowance = Allowance(connection, self._concurrency_for(connection), self.stop)
            self._allowances[connection.name] = allowance
            allowance.renew()

    def _wait_for_turn(self, connection: Connection) -> None:
        """Wait until the connection's limit on calls per minute allows another."""
        if not connection.calls_per_minute:
            return
        seconds = self._pool.on_owner(partial(reserve_turn, connection))
        was_stopped = self.stop.wait(seconds)
        if was_stopped:
            raise BlockedError("The work was stopped.")

    def _save_learned(self, base_url: str, learned: Any) -> None:
        if learned and learned != self._learned.get(base_url):
            self._learned[base_url] = learned
            LearnedBehaviour.objects.update_or_create(
                base_url=base_url, defaults={"learned": learned}
            )

    def _concurrency_for(self, connection: Connection) -> int:
        return self._calls_at_once or connection.calls_at_once or settings.CALLS_AT_ONCE

    def _route(self, request: ChatRequest) -> tuple[Connection, ChatRequest]:
        connection, model = route(self.connections, request.connection, request.model)
        return connection, replace(request, model=model)

    def _key(self, request: ChatRequest) -> str:
        connection, request = self._route(request)
        return cache_key(connection.base_url, request)

    def _client(self, connection: Connection) -> ProviderClient:
        with self._lock:
            if connection.name not in self._clients:
                self._clients[connection.name] = ProviderClient(
                    endpoint_of(connection),
                    concurrency=self._concurrency_for(connection),
                    learned=self._learned.get(connection.base_url),
                    stop=self.stop,
                    before_call=partial(self._wait_for_turn, connection),
                )
            return self._clients[connection.name]
