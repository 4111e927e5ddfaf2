"""Kombu's filesystem transport, made to outlive files that are only half written."""

from queue import Empty
from typing import Any

from kombu.transport import filesystem


class Channel(filesystem.Channel):
    # Fan-out needs a file of bindings, and while that is damaged no worker can start.
    supports_fanout = False

    def _get(self, queue: str) -> Any:  # type: ignore[override]
        """Take a message, dropping one that is still being written. The sweep will send another."""
        try:
            return super()._get(queue)  # type: ignore[no-untyped-call]
        except ValueError:
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
