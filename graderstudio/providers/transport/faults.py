"""The ways in which a request fails, and what each means for the row and for the run."""

from dataclasses import dataclass
from enum import Enum, auto

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.providers.endpoint import Endpoint

_QUOTE_LENGTH = 400


class Cause(Enum):
    """Why a request failed."""

    BAD_KEY = auto()
    FORBIDDEN = auto()
    NO_CREDIT = auto()
    UNKNOWN_MODEL = auto()
    NO_EMBEDDINGS = auto()
    API_VERSION = auto()
    WRONG_ADDRESS = auto()
    REDIRECTED = auto()
    UNREACHABLE = auto()
    INSECURE = auto()
    LOCAL_SETUP = auto()
    BUSY = auto()
    SERVER_FAULT = auto()
    FILTERED = auto()
    TOO_LONG = auto()
    CUT_OFF = auto()
    TIMED_OUT = auto()
    OVERSIZED = auto()
    BAD_EMBEDDINGS = auto()
    REJECTED = auto()


_ADVICE = {
    Cause.BAD_KEY: "did not accept the API key. Check the key in the connection's settings.",
    Cause.FORBIDDEN: "refused access. Check that the API key is allowed to use this model.",
    Cause.NO_CREDIT: "says that the account is out of credit. Add credit or raise its limit.",
    Cause.UNKNOWN_MODEL: "has no model called “{model}” to use. Check the model's name.",
    Cause.NO_EMBEDDINGS: "has no embedding model called “{model}” at {address}. Check the name and "
    "the address, or enter “local” as the model to use a small one on this computer.",
    Cause.API_VERSION: "did not accept the API version. Correct it, or clear it if the address "
    "ends in /openai/v1.",
    Cause.WRONG_ADDRESS: "has no chat service at {address}. Check the address; it usually ends "
    "in /v1.",
    Cause.REDIRECTED: "points from {address} to another address. If you trust that one, put it "
    "in the connection's settings.",
    Cause.UNREACHABLE: "can't be reached at {address}. Check the address and that the server is "
    "running.",
    Cause.INSECURE: "has no trusted secure connection at {address}. Check its certificate, and "
    "whether the address should start with http://.",
    Cause.LOCAL_SETUP: "can't be called with this computer's proxy or certificate settings. Ask "
    "whoever installed Grader Studio to check them.",
    Cause.BUSY: "is too busy or is limiting requests. Try later, or with fewer calls at once.",
    Cause.SERVER_FAULT: "is failing to answer. Try again later.",
    Cause.FILTERED: "blocked this text with its content filter.",
    Cause.TOO_LONG: "says that this text is too long for “{model}”. Shorten it, or choose a model "
    "that takes more.",
    Cause.CUT_OFF: "cut off the reply before the model finished. Raise the token limit.",
    Cause.TIMED_OUT: "did not reply within {timeout:g} seconds. Try again, or raise the "
    "connection's time limit.",
    Cause.OVERSIZED: "sent a reply too large to keep. Set a token limit.",
    Cause.BAD_EMBEDDINGS: "sent embeddings that can't be used. Check that “{model}” is an "
    "embedding model.",
    Cause.REJECTED: "rejected the request.",
}

_ROW_ERRORS = {
    Cause.BUSY: ErrorKind.PROVIDER,
    Cause.SERVER_FAULT: ErrorKind.PROVIDER,
    Cause.FILTERED: ErrorKind.CONTENT_FILTER,
    Cause.TOO_LONG: ErrorKind.PROMPT_TOO_LONG,
    Cause.CUT_OFF: ErrorKind.CUT_OFF,
    Cause.TIMED_OUT: ErrorKind.TIMEOUT,
    Cause.OVERSIZED: ErrorKind.PROVIDER,
    Cause.BAD_EMBEDDINGS: ErrorKind.PROVIDER,
    Cause.REJECTED: ErrorKind.PROVIDER,
}
"""The causes that fail one row. Any other would fail all rows alike, so it blocks the run."""


@dataclass(eq=False, repr=False)
class Fault(Exception):
    """One failed request. It may hold an echo of the key, so it never leaves this package."""

    cause: Cause
    detail: str = ""
    """The provider's own words."""
    status: int | None = None
    param: str = ""
    """The field of the request that the provider blamed."""
    retry_after: float | None = None

    @property
    def blocks(self) -> bool:
        """Whether it stops the whole run, and not just one row."""
        return self.cause not in _ROW_ERRORS

    def explain(self, endpoint: Endpoint, model: str) -> str:
        """A message for the user: what to do, then what the provider said, without the key."""
        address = endpoint.base_url.strip()
        advice = _ADVICE[self.cause].format(model=model, address=address, timeout=endpoint.timeout)
        # Redact before shortening, or half a key could be left behind.
        detail = " ".join(endpoint.redact(self.detail).split())[:_QUOTE_LENGTH]
        status = f"HTTP {self.status}" if self.status else ""
        evidence = ": ".join(filter(None, (status, detail)))
        message = f"{endpoint.title} {advice}"
        if evidence:
            message += f" ({evidence})"
        return storable_text(message)

    def row_error(self, endpoint: Endpoint, model: str) -> GradingError:
        """The error to record on the row, for a fault that doesn't block the run."""
        details = {"status": self.status} if self.status else None
        return GradingError(_ROW_ERRORS[self.cause], self.explain(endpoint, model), details)
