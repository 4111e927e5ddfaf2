"""What every page may show."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from graderstudio.worker.processes import live_workers

_STARTED = timezone.now()
_TIME_TO_START = timedelta(seconds=10)


def worker_status(request: HttpRequest) -> dict[str, Any]:
    """A function, so that only the pages that show the banner pay for the query."""
    return {"no_worker": lambda: timezone.now() - _STARTED > _TIME_TO_START and not live_workers()}
