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

_PASSING = (Cause.BUSY, Cause.SERVER_FAULT)
_STOPPED = "The call was stopped before it was sent."


class RetryingClient:
    def __init__(
        self,
        endpoint: Endpoint,
        *,
        concurrency: int,
        retry: RetryPolicy,
        form: object = None,
        stop: threading.Event | None = None,
        before_call: Callable[[], None] | None = None,
    ) -> None:
        self._endpoint = endpoint
        self._retry = retry
        self._stop = stop or threading.Event()
        self._before_call = before_call
        self._slots = Slots(endpoint, concurrency)
        self._lock = threading.Lock()
        self._successes = self._failures_in_a_row = 0
        self._proven_routes: set[str] = set()
        self._blocked = ""
        try:
            self._forms = endpoint.forms()
            endpoint.headers()
        except ValueError as problem:
            self._forms = [""]
            self._blocked = f"{endpoint.title} is not set up correctly. {problem}"
        # A remembered form may date from before the address was edited.
        self.form = str(form) if form in self._forms else self._forms[0]

    @property
    def corrected_form(self) -> str:
        """The base URL in use, if it is not the one that would be tried first."""
        return "" if self.form == self._forms[0] else self.form

    def call(self, route: str, model: str, converse: Callable[[Send], T]) -> T:
        """Run `converse` in a slot, again after each passing fault. Raises an `EngineError`."""
        successes = self._successes
        for attempt in itertools.count(1):
            try:
                return self._attempt(route, model, converse)
            except Fault as fault:
                if attempt >= self._attempts_for(fault):
                    error = self._give_up(fault, model, all_failed=successes == self._successes)
                    break
                delay = self._retry.delay(attempt, fault.retry_after)
            self._wait(delay)
        raise error  # Outside the handler, so that it has no link to the unredacted fault.

    def close(self) -> None:
        self._blocked = self._blocked or _STOPPED
        self._slots.close()

    def _attempt(self, route: str, model: str, converse: Callable[[Send], T]) -> T:
        with self._slots.hold(self._check) as line:
            try:
                result = converse(partial(self._send, line, route, model))
            except Fault as fault:
                self._block_if_hopeless(fault, model)
                raise
        with self._lock:
            self._successes += 1
            self._proven_routes.add(route)
            self._failures_in_a_row = 0
        return result

    def _send(self, line: HttpConnection, route: str, model: str, body: bytes | None) -> Any:
        """Send to the form of the address that works, finding it first if need be."""
        proven = set(self._proven_routes)
        for form in [self.form] if proven else dict.fromkeys([self.form, *self._forms]):
            self._clear_to_send()
            try:
                document = line.send(self._endpoint.url(form, route, model), body)
            except Fault as fault:
                if fault.cause is not Cause.WRONG_ADDRESS:
                    raise
                missing = fault
            else:
                self.form = form
                return document
        if route in proven:  # It has just worked, so this is a gateway's passing trouble.
            missing.cause = Cause.SERVER_FAULT
        raise missing

    def _clear_to_send(self) -> None:
        self._check()
        if self._before_call is not None:
            self._before_call()
            self._check()

    def _attempts_for(self, fault: Fault) -> int:
        if fault.cause is Cause.UNREACHABLE:
            return self._retry.connect_attempts
        return self._retry.attempts if fault.cause in _PASSING else 1

    def _block_if_hopeless(self, fault: Fault, model: str) -> None:
        """Done before the slot is freed, so that no waiting call is sent in vain."""
        if self._attempts_for(fault) == 1 and fault.blocks:
            self._blocked = self._blocked or fault.explain(self._endpoint, model)

    def _give_up(self, fault: Fault, model: str, *, all_failed: bool) -> EngineError:
        """A call that failed while others succeeded says nothing about the provider's health."""
        with self._lock:
            self._failures_in_a_row += fault.cause in _PASSING and all_failed
            is_down = self._failures_in_a_row >= self._retry.failures_to_block
            if fault.blocks or (is_down and fault.cause in _PASSING):
                self._blocked = self._blocked or fault.explain(self._endpoint, model)
                return BlockedError(self._blocked)
        return fault.row_error(self._endpoint, model)

    def _check(self) -> None:
        if self._blocked or self._stop.is_set():
            raise BlockedError(self._blocked or _STOPPED) from None

    def _wait(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self._check()
            self._stop.wait(min(left, 4 * POLL_SECONDS))
