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
    """The stored replies, for use from a thread pool.

    The pool's threads call `recall` and `keep`. Its owner calls `look_ahead` and `flush`.
    """

    def __init__(self, pool: ThreadPool[Any], *, is_on: bool) -> None:
        self._pool = pool
        self._is_on = is_on
        self._prefetched: dict[str, Any] = {}
        """What `look_ahead` found, by key. The value is None where nothing is stored."""
        self._unsaved: list[tuple[str, Any]] = []
        self._lock = threading.Lock()

    def look_ahead(self, keys: Iterable[str]) -> None:
        """Fetch many keys in one query, so that recalling each needn't wait for the owner."""
        if not self._is_on:
            return
        misses = dict.fromkeys(keys)
        if misses:
            stored = _look_up(list(misses))
            with self._lock:
                self._prefetched |= misses | stored

    def recall(self, keys: list[str]) -> dict[str, Any]:
        """Return the stored value of each key that has one."""
        if not self._is_on:
            return {}
        with self._lock:
            known = {key: self._prefetched.pop(key) for key in keys if key in self._prefetched}
        if unknown := [key for key in keys if key not in known]:
            known |= self._pool.on_owner(partial(_look_up, unknown))
        return {key: value for key, value in known.items() if value is not None}

    def keep(self, key: str, value: Any) -> None:
        """Queue a value, to be stored at the next `flush`."""
        if self._is_on:
            with self._lock:
                self._unsaved.append((key, value))

    def flush(self) -> None:
        """Store the values that were queued."""
        with self._lock:
            unsaved, self._unsaved = self._unsaved, []
            # A key that was prefetched as a miss may have gained a value since.
            self._prefetched |= {key: value for key, value in unsaved if key in self._prefetched}
        # In one order, or two runs with the same prompts could each wait for the other's row.
        rows = sorted((key, dump_json(value)) for key, value in unsaved)
        insert_many(CachedReply, ["key", "reply"], rows)


def _look_up(keys: list[str]) -> dict[str, Any]:
    with database.cursor() as cursor:
        placeholders = ", ".join(["%s"] * len(keys))
        cursor.execute(f"{_SELECT} IN ({placeholders})", keys)
        return {key: json.loads(reply) for key, reply in cursor.fetchall()}


def cache_key(base_url: str, request: ChatRequest) -> str:
    asked = [request.model, request.messages, request.schema, request.params, request.repeat]
    return hashlib.sha256(json.dumps([base_url, *asked]).encode()).hexdigest()


def pack_reply(reply: ChatReply) -> dict[str, Any]:
    """Return the reply as JSON values. The copy is shallow, where `asdict` would copy each one."""
    packed = {field.name: getattr(reply, field.name) for field in fields(reply)}
    packed["usage"] = reply.usage.counts() if reply.usage else None
    return packed


def unpack_reply(stored: dict[str, Any]) -> ChatReply:
    usage = Usage(**stored["usage"]) if stored["usage"] else None
    return replace(ChatReply(**stored), usage=usage, from_cache=True)
