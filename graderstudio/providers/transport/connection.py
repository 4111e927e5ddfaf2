"""One kept-alive HTTP connection, with a deadline and a size limit on each request."""

import contextlib
import functools
import socket
import ssl
import threading
from collections.abc import Iterator
from http.cookiejar import CookieJar
from typing import Any

import httpx

from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.responses import read_response
from graderstudio.providers.transport.watchdog import Watchdog

MAX_REPLY_BYTES = 8 * 1024 * 1024
_CONNECT_SECONDS = 10.0
_HEADERS = {
    "accept": "application/json",
    "accept-encoding": "identity",
    "content-type": "application/json",
    "user-agent": "graderstudio",
}

_ssl_lock = threading.Lock()
_parse_url = functools.lru_cache(httpx.URL)


class HttpConnection:
    """A connection that one thread uses at a time.

    Each has its own httpx client: one shared by many threads spends its time searching its pool.
    """

    def __init__(self, endpoint: Endpoint, watchdog: Watchdog) -> None:
        self._endpoint = endpoint
        self._watchdog = watchdog
        self._client: httpx.Client | None = None
        self._socket: socket.socket | None = None
        self._overdue = False

    def send(self, url: str, body: bytes | None) -> Any:
        """POST the body, or GET without one. Returns the reply's JSON or raises a `Fault`."""
        if self._client is None:
            self._client = _new_client(self._endpoint)
        method = "GET" if body is None else "POST"
        hooks = {"trace": self._trace}
        with (
            self._deadline(),
            self._client.stream(
                method, _parse_url(url), content=body, extensions=hooks
            ) as response,
        ):
            content = _read_bounded(response)
        return read_response(response.status_code, response.headers, content)

    def close(self) -> None:
        if self._client is not None:
            self._client.close()

    @contextlib.contextmanager
    def _deadline(self) -> Iterator[None]:
        """Limit the block to the endpoint's timeout, and turn httpx's errors into a `Fault`.

        httpx times each read afresh, so a server that drips bytes has to be hung up on.
        """
        self._overdue = False
        try:
            with self._watchdog.after(self._endpoint.timeout, self._hang_up):
                yield
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            caused_by_hang_up = self._overdue and not isinstance(error, httpx.ConnectTimeout)
            if not caused_by_hang_up:
                raise _fault_of(error) from None
        if self._overdue:
            raise Fault(Cause.TIMED_OUT)

    def _trace(self, event: str, info: dict[str, Any]) -> None:
        """Keep hold of each socket that httpx opens, for `_hang_up`."""
        if event.endswith(("connect_tcp.complete", "start_tls.complete")):
            self._socket = info["return_value"].get_extra_info("socket")
            if self._overdue:
                self._hang_up()

    def _hang_up(self) -> None:
        """Shut the socket down, which ends a blocked read. The watchdog's thread calls this."""
        self._overdue = True
        if self._socket is not None:
            with contextlib.suppress(OSError):
                # The plain socket's method leaves TLS state alone for the thread that is reading.
                socket.socket.shutdown(self._socket, socket.SHUT_RDWR)


class _NoCookies(CookieJar):
    """A jar that stays empty. An API needs no cookies, and searching replies for them is slow."""

    def extract_cookies(self, response: object, request: object) -> None:
        pass


def _new_client(endpoint: Endpoint) -> httpx.Client:
    try:
        with _ssl_lock:
            context = _ssl_context()
        return httpx.Client(
            headers=_HEADERS | endpoint.headers(),
            cookies=_NoCookies(),
            verify=context,
            timeout=httpx.Timeout(
                endpoint.timeout, connect=min(endpoint.timeout, _CONNECT_SECONDS)
            ),
            follow_redirects=False,  # A redirect would carry the prompt, and some keys, elsewhere.
            trust_env=not endpoint.is_loopback,
        )
    except (ImportError, OSError, ValueError, httpx.InvalidURL):
        # The error's text is left out, because a proxy's URL can hold a password.
        raise Fault(Cause.LOCAL_SETUP) from None


@functools.cache
def _ssl_context() -> ssl.SSLContext:
    """The one context that all connections share, since loading the certificates is slow."""
    return httpx.create_ssl_context()


def _read_bounded(response: httpx.Response) -> bytes:
    content = bytearray()
    for chunk in response.iter_bytes():
        content += chunk
        if len(content) > MAX_REPLY_BYTES:
            raise Fault(Cause.OVERSIZED)
    return bytes(content)


def _fault_of(error: Exception) -> Fault:
    if isinstance(error, httpx.InvalidURL):
        return Fault(Cause.WRONG_ADDRESS)
    if isinstance(error, httpx.ConnectError) and "[SSL" in str(error):
        return Fault(Cause.INSECURE, str(error))
    if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
        return Fault(Cause.UNREACHABLE, str(error))
    if isinstance(error, httpx.TimeoutException):
        return Fault(Cause.TIMED_OUT)
    return Fault(Cause.SERVER_FAULT, "the connection broke before the reply was complete")
