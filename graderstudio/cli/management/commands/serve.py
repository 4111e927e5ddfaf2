import os
import signal
import socket
import subprocess
import threading
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection
from django.urls import reverse

from graderstudio.accounts.invitations import has_admin, invite_first_admin
from graderstudio.cli import children
from graderstudio.cli.base import StudioCommand, between
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Dataset
from graderstudio.demo import install_demo

EVERY_ADDRESS = ("0.0.0.0", "::")
GUNICORN_OPTIONS = [
    "--worker-class=gthread",
    "--workers=2",
    "--threads=8",
    "--preload",
    "--graceful-timeout=3",
    "--limit-request-line=8190",
    "--log-level=warning",
    "--no-control-socket",
]


class Command(StudioCommand):
    help = "Start the dashboard and a worker. The first start prints a link that makes the admin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument(
            "--port", type=between(0, 65535), default=8000, help="default: %(default)s"
        )
        parser.add_argument("--no-worker", action="store_true", help="leave jobs to other workers")

    def handle(self, *, host: str, port: int, no_worker: bool, **options: Any) -> None:
        with _listen(host, port) as listener:
            if not has_admin() and not Dataset.objects.filter(is_demo=True).exists():
                install_demo()
            bound_port = listener.getsockname()[1]  # With --port 0, the system chose it.
            self._announce(host, bound_port)
            connection.close()
            _supervise(listener, _environment(host), with_worker=not no_worker)

    def _announce(self, host: str, port: int) -> None:
        shown = "127.0.0.1" if host in EVERY_ADDRESS else _in_url(host)
        address = settings.PUBLIC_URL or f"http://{shown}:{port}"
        self.stdout.write(f"Grader Studio keeps its data in {settings.HOME}")
        if secret := invite_first_admin():
            link = address + reverse("join", args=[secret])
            self.stdout.write(
                f"Open this link to make the first admin. It works once:\n\n  {link}\n\n"
            )
        else:
            self.stdout.write(f"Open {address}/")
        self.stdout.flush()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        # A failed name look-up has a negative number, for which the system has no text.
        code = error.errno or 0
        cause = os.strerror(code) if code > 0 else error
        raise RefusedError(
            f"Can't listen on {host}:{port} ({cause}). Try --port or --host."
        ) from None


def _environment(host: str) -> dict[str, str]:
    """Return the children's environment, in which the address that we listen on is allowed.

    Hosts that the admin has named take its place.
    """
    if named_hosts := os.environ.get("GRADERSTUDIO_HOSTS"):
        hosts = named_hosts
    elif host in EVERY_ADDRESS and not settings.PUBLIC_URL:
        hosts = "*"
    else:
        hosts = _in_url(host)
    return {**os.environ, "GRADERSTUDIO_HOSTS": hosts}


def _in_url(host: str) -> str:
    """Return the host as a URL spells it, with brackets round an IPv6 address."""
    return f"[{host}]" if ":" in host else host


def _supervise(listener: socket.socket, env: dict[str, str], *, with_worker: bool) -> None:
    """Run the web server and the worker until told to stop.

    A worker that dies is replaced. A web server that dies ends it all.
    """
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    fd = listener.fileno()
    arguments = [f"--bind=fd://{fd}", *GUNICORN_OPTIONS, "graderstudio.config.wsgi"]
    web = children.spawn("gunicorn", arguments, env, fds=[fd])
    workers: list[subprocess.Popen[bytes]] = []
    try:
        while web.poll() is None and not stopping.is_set():
            has_live_worker = any(worker.poll() is None for worker in workers)
            if with_worker and not has_live_worker:
                workers = [children.spawn("graderstudio", ["worker"], env)]
            stopping.wait(1)
    finally:
        children.stop([web, *workers])
    if not stopping.is_set():
        raise CommandError("The web server stopped unexpectedly.")
