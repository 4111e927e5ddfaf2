import threading
import warnings
from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from django.conf import settings

from graderstudio.cli import health
from graderstudio.cli.base import StudioCommand
from graderstudio.config.celery import app
from graderstudio.worker.processes import this_worker
from graderstudio.worker.sweep import keep_sweeping


class Command(StudioCommand):
    help = "Start a Celery worker. With PostgreSQL and Redis, start as many as you need."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--health-file", type=Path, metavar="FILE", help="kept fresh while the worker is alive"
        )

    def handle(self, *, health_file: Path | None, **options: Any) -> None:
        if health_file:
            health.start_unhealthy(health_file)
            follow = partial(health.follow_heartbeat, health_file)
            threading.Thread(target=follow, daemon=True).start()
        sweeper = threading.Thread(target=keep_sweeping, name="sweep", daemon=True)
        signals.worker_ready.connect(lambda **_: sweeper.start(), weak=False)
        signals.worker_shutting_down.connect(lambda **_: this_worker.stopping.set(), weak=False)
        signals.setup_logging.connect(lambda **_: None, weak=False)  # Keep Django's logging.
        # Celery's warning about root is for pickled messages, and ours are JSON.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        worker = app.Worker(
            hostname=this_worker.name,
            pool="threads",
            concurrency=settings.WORKER_THREADS,
            prefetch_multiplier=0,
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
        if sweeper.is_alive():
            sweeper.join(timeout=5)
