"""How often, and after how long, a failed call is tried again."""

import random
import time
from collections.abc import Mapping
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz


@dataclass(frozen=True, slots=True)
class RetryPolicy:
    attempts: int = 6
    """Tries in all, for a call that meets a rate limit or a fault of the server."""
    connect_attempts: int = 3
    """Tries in all, when nothing answers at the address."""
    base_delay: float = 0.5
    """Seconds before the second try. Each later wait is twice as long."""
    max_delay: float = 60.0
    """The longest wait, whatever the provider asks for."""
    failures_to_block: int = 5
    """This many calls in a row that use up their tries mean that the provider is down."""

    def delay(self, attempt: int, retry_after: float | None) -> float:
        """Seconds to wait after try number `attempt`. Jitter keeps callers out of step."""
        backoff = min(self.base_delay * 2.0 ** (attempt - 1), self.max_delay)
        if retry_after is None:
            return backoff * random.uniform(0.5, 1)
        return min(retry_after + backoff * random.uniform(0, 0.25), self.max_delay)


def read_retry_after(headers: Mapping[str, str]) -> float | None:
    """The seconds that a response asks us to wait, if it says."""
    milliseconds = _non_negative_number(headers.get("retry-after-ms", ""))
    if milliseconds is not None:
        return milliseconds / 1000
    seconds_or_date = headers.get("retry-after", "")
    seconds = _non_negative_number(seconds_or_date)
    return _seconds_until(seconds_or_date) if seconds is None else seconds


def _non_negative_number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if number >= 0 else None


def _seconds_until(date: str) -> float | None:
    try:
        moment = parsedate_tz(date)
        seconds = mktime_tz(moment) - time.time() if moment else 0
    except (OverflowError, ValueError):
        return None
    # A date in the past tells only that the two clocks differ.
    return seconds if seconds > 0 else None
