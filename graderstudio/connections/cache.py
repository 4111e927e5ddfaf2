"""Replies that were paid for once and can be read again."""

import hashlib
import json
import threading
from collections.abc import Iterable
from dataclasses import fields, replace
from functools import partial
from typing import Any

from django.db import connection as database

from graderstudio.connections.models import CachedReply
from graderstudio.db.bulk import insert_many
from graderstudio.db.fields import dump_json
from graderstudio.db.thread_pool import ThreadPool
from graderstudio.engine.models import ChatReply, ChatRequest, Usage

# Plain SQL, because this can run once a call and the ORM would take ten times as long.
_SELECT = f'SELECT "key", reply FROM {CachedReply._meta.db_table} WHERE "key"'


class Cache:
    """The crew's threads recall and keep. The thread that owns the crew looks ahead and flushes."""

    def __init__(self, pool: ThreadPool[Any], *, is_on: bool) -> None:
        self._pool, self._is_on = pool, is_on
        self._foreseen: dict[str, Any] = {}
        """None where nothing is stored."""
        self._unsaved: list[tuple[str, Any]] = []
        self._lock = threading.Lock()

    def look_ahead(self, keys: Iterable[str]) -> None:
        """One query for many, so that the next recall of each needn't wait for the owner."""
        if self._is_on and (unknown := dict.fromkeys(keys)):
            stored = _look_up(list(unknown))
            with self._lock:
                self._foreseen |= unknown | stored

    def recall(self, keys: list[str]) -> dict[str, Any]:
        if not self._is_on:
            return {}
        with self._lock:
            known = {key: self._foreseen.pop(key) for key in keys if key in self._foreseen}
        if unknown := [key for key in keys if key not in known]:
            known |= self._pool.on_owner(partial(_look_up, unknown))
        return {key: value for key, value in known.items() if value is not None}

    def keep(self, key: str, value: Any) -> None:
        if self._is_on:
            with self._lock:
                self._unsaved.append((key, value))

    def flush(self) -> None:
        with self._lock:
            unsaved, self._unsaved = self._unsaved, []
            self._foreseen |= {key: value for key, value in unsaved if key in self._foreseen}
        # In one order, or two runs with the same prompts could each wait for the other's row.
        rows = sorted((key, dump_json(value)) for key, value in unsaved)
        insert_many(CachedReply, ["key", "reply"], rows)


def _look_up(keys: list[str]) -> dict[str, Any]:
    with database.cursor() as cursor:
        cursor.execute(f"{_SELECT} IN ({', '.join(['%s'] * len(keys))})", keys)
        return {key: json.loads(reply) for key, reply in cursor.fetchall()}


def cache_key(base_url: str, request: ChatRequest) -> str:
    asked = [request.model, request.messages, request.schema, request.params, request.repeat]
    return hashlib.sha256(json.dumps([base_url, *asked]).encode()).hexdigest()


def pack_reply(reply: ChatReply) -> dict[str, Any]:
    """Shallow, where `asdict` would copy every value."""
    packed = {each.name: getattr(reply, each.name) for each in fields(reply)}
    return packed | {"usage": reply.usage and reply.usage.counts()}


def unpack_reply(stored: dict[str, Any]) -> ChatReply:
    usage = Usage(**stored["usage"]) if stored["usage"] else None
    return replace(ChatReply(**stored), usage=usage, from_cache=True)
