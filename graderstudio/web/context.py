"""Context processors: values that every template can use."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest
from django.utils import timezone

from graderstudio.worker.processes import live_workers

_STARTED = timezone.now()
_TIME_TO_START = timedelta(seconds=10)


def worker_status(request: HttpRequest) -> dict[str, Any]:
    """Give templates `no_worker`.

    It is a function, so that only the pages that show the banner pay for the query.
    """
    return {"no_worker": _no_worker}


def _no_worker() -> bool:
    """Whether no worker is running, although one has had time to start."""
    uptime = timezone.now() - _STARTED
    return uptime > _TIME_TO_START and not live_workers()
