"""A file dated with this worker's last heartbeat, so that a health check needn't start Django."""

import logging
import os
from pathlib import Path

from django.db import Error, connection

from graderstudio.common.errors import RefusedError
from graderstudio.runs.models import Heartbeat
from graderstudio.worker.processes import this_worker

logger = logging.getLogger(__name__)

POLL_SECONDS = 2


def start_unhealthy(path: Path) -> None:
    """Create the file dated 1970, so that the check fails until the first heartbeat."""
    try:
        _set_modified_time(path, 0)
    except OSError as error:
        raise RefusedError(f"{path} can't be written ({error.strerror}).") from None


def follow_heartbeat(path: Path) -> None:
    """Keep copying the time of the last heartbeat to the file, until the worker stops."""
    while not this_worker.stopping.wait(POLL_SECONDS):
        try:
            if heartbeat := Heartbeat.objects.filter(worker=this_worker.name).first():
                _set_modified_time(path, heartbeat.seen_at.timestamp())
        except (Error, OSError) as error:
            logger.warning("The health file wasn't renewed: %s", error)
            connection.close()  # It may be broken, and the next query opens a new one.


def _set_modified_time(path: Path, timestamp: float) -> None:
    path.open("a").close()
    os.utime(path, (timestamp, timestamp))
