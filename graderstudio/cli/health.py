"""A file as old as this worker's last heartbeat, for a health check that needn't start Django."""

import logging
import os
from pathlib import Path

from django.db import Error, connection

from graderstudio.common.errors import RefusedError
from graderstudio.runs.models import Heartbeat
from graderstudio.worker.processes import this_worker

logger = logging.getLogger(__name__)

LOOK_EVERY_SECONDS = 2


def start_unhealthy(path: Path) -> None:
    try:
        _date(path, 0)
    except OSError as error:
        raise RefusedError(f"{path} can't be written ({error.strerror}).") from None


def keep_dating(path: Path) -> None:
    while not this_worker.stopping.wait(LOOK_EVERY_SECONDS):
        try:
            if beat := Heartbeat.objects.filter(worker=this_worker.name).first():
                _date(path, beat.seen_at.timestamp())
        except (Error, OSError) as error:
            logger.warning("The health file wasn't renewed: %s", error)
            connection.close()


def _date(path: Path, seconds: float) -> None:
    path.open("a").close()
    os.utime(path, (seconds, seconds))
