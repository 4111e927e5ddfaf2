"""What all calls to one provider share: slots, retries, the working address, and giving up."""

import itertools
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from graderstudio.engine.errors import BlockedError, EngineError
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.connection import HttpConnection
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.retry import RetryPolicy
from graderstudio.providers.transport.slots import POLL_SECONDS, Slots

T = TypeVar("T")
Send = Callable[[bytes | None], Any]
"""Sends one request. Returns the reply's JSON or raises a `Fault`."""

_TRANSIENT = (Cause.BUSY, Cause.SERVER_FAULT)
_STOPPED = "The call was stopped before it was sent."


class RetryingClient:
    """Runs calls to one provider, from any number of threads.

    After a fault that no call could get past, it is blocked: every call raises `BlockedError`.
    """

    def __init__(
        self,
        endpoint: Endpoint,
        *,
        concurrency: int,
        retry: RetryPolicy,
        remembered_url: object = None,
        stop: threading.Event | None = None,
        before_call: Callable[[], None] | None = None,
    ) -> None:
        self._endpoint = endpoint
        self._retry = retry
        self._stop = stop or threading.Event()
        self._before_call = before_call
        self._slots = Slots(endpoint, concurrency)
        self._lock = threading.Lock()
        self._successes = 0
        self._failures_in_a_row = 0
        self._working_routes: set[str] = set()
        self._blocked_reason = ""
        try:
            self._candidate_urls = endpoint.candidate_urls()
            endpoint.headers()  # Raises for a key that can't be sent.
        except ValueError as problem:
            self._candidate_urls = [""]
            self._blocked_reason = f"{endpoint.title} is not set up correctly. {problem}"
        self.base_url = self._candidate_urls[0]
        # A remembered URL may date from before the address was edited.
        if remembered_url in self._candidate_urls:
            self.base_url = str(remembered_url)

    @property
    def corrected_url(self) -> str:
        """The base URL in use, if it is not the one that would be tried first."""
        return "" if self.base_url == self._candidate_urls[0] else self.base_url

    def call(self, route: str, model: str, exchange: Callable[[Send], T]) -> T:
        """Run `exchange` in a slot and return its result, retrying after a transient fault.

        `exchange` is given a function that sends one request to the route, and may call it more
        than once. Failure raises an `EngineError`.
        """
        successes_before = self._successes
        for attempt in itertools.count(1):
            try:
                return self._attempt(route, model, exchange)
            except Fault as fault:
                if attempt >= self._max_attempts(fault):
                    others_succeeded = self._successes != successes_before
                    error = self._give_up(fault, model, others_succeeded=others_succeeded)
                    break
                delay = self._retry.delay(attempt, fault.retry_after)
            self._wait(delay)
        raise error  # Outside the handler, so that it has no link to the unredacted fault.

    def close(self) -> None:
        self._blocked_reason = self._blocked_reason or _STOPPED
        self._slots.close()

    def _attempt(self, route: str, model: str, exchange: Callable[[Send], T]) -> T:
        with self._slots.hold(self._raise_if_stopped) as connection:
            try:
                result = exchange(partial(self._send, connection, route, model))
            except Fault as fault:
                self._block_if_fatal(fault, model)
                raise
        with self._lock:
            self._successes += 1
            self._working_routes.add(route)
            self._failures_in_a_row = 0
        return result

    def _send(self, connection: HttpConnection, route: str, model: str, body: bytes | None) -> Any:
        """Send one request. Until a base URL has worked, try each candidate in turn."""
        working_routes = set(self._working_routes)
        if working_routes:
            base_urls = [self.base_url]
        else:
            base_urls = list(dict.fromkeys([self.base_url, *self._candidate_urls]))
        for base_url in base_urls:
            self._before_send()
            try:
                document = connection.send(self._endpoint.url(base_url, route, model), body)
            except Fault as fault:
                if fault.cause is not Cause.WRONG_ADDRESS:
                    raise
                not_found = fault
            else:
                self.base_url = base_url
                return document
        if route in working_routes:  # It has just worked, so this is a gateway's transient fault.
            not_found.cause = Cause.SERVER_FAULT
        raise not_found

    def _before_send(self) -> None:
        self._raise_if_stopped()
        if self._before_call is not None:
            self._before_call()
            self._raise_if_stopped()  # The hook may have waited for a long time.

    def _max_attempts(self, fault: Fault) -> int:
        if fault.cause is Cause.UNREACHABLE:
            return self._retry.connect_attempts
        return self._retry.attempts if fault.cause in _TRANSIENT else 1

    def _block_if_fatal(self, fault: Fault, model: str) -> None:
        """Block the client on a fault that is never retried and would fail every row.

        This is done before the slot is freed, so that no waiting call is sent in vain.
        """
        if self._max_attempts(fault) == 1 and fault.blocks:
            self._blocked_reason = self._blocked_reason or fault.explain(self._endpoint, model)

    def _give_up(self, fault: Fault, model: str, *, others_succeeded: bool) -> EngineError:
        """Return the error for a call that is out of tries, and block if the provider is down."""
        is_transient = fault.cause in _TRANSIENT
        with self._lock:
            # A call that failed while others succeeded says nothing about the provider's health.
            if is_transient and not others_succeeded:
                self._failures_in_a_row += 1
            is_down = is_transient and self._failures_in_a_row >= self._retry.failures_to_block
            if fault.blocks or is_down:
                self._blocked_reason = self._blocked_reason or fault.explain(self._endpoint, model)
                return BlockedError(self._blocked_reason)
        return fault.row_error(self._endpoint, model)

    def _raise_if_stopped(self) -> None:
        if self._blocked_reason or self._stop.is_set():
            raise BlockedError(self._blocked_reason or _STOPPED) from None

    def _wait(self, seconds: float) -> None:
        """Sleep between tries, but raise as soon as the client is stopped or blocked."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self._raise_if_stopped()
            self._stop.wait(min(left, 4 * POLL_SECONDS))
