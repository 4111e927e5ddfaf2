"""What every command shares: an up-to-date database, and exit status 2 for a bad call."""

import signal
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, InterfaceError, OperationalError

from graderstudio.cli.upgrades import first_line, migrate_if_needed
from graderstudio.common.errors import RefusedError
from graderstudio.formats.errors import FileError

# Exit statuses.
BAD_CALL = 2
UNFINISHED = 3
INTERRUPTED = 130

Number = TypeVar("Number", int, float)


class StudioCommand(BaseCommand):
    """A command that migrates first, and turns expected failures into a line and an exit status."""

    requires_system_checks = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color",
        "--force-color",
    }  # fmt: skip

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            self.prepare()
            return super().execute(*args, **options)
        except (FileError, RefusedError) as error:
            raise CommandError(str(error), returncode=BAD_CALL) from error
        except (OperationalError, InterfaceError) as error:
            message = f"The database stopped answering: {first_line(error)}"
            raise CommandError(message, returncode=UNFINISHED) from error
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)

    def prepare(self) -> None:
        """Get the database ready, before `handle` runs."""
        try:
            migrate_if_needed()
        except DatabaseError as error:
            raise RefusedError(f"The database can't be opened: {first_line(error)}") from error

    def run_from_argv(self, argv: list[str]) -> None:
        self.stderr.style_func = None  # Notes go to stderr too, and Django would colour them red.
        super().run_from_argv(argv)


def interrupt_on_signals() -> None:
    """Make SIGINT and SIGTERM raise `KeyboardInterrupt`.

    SIGINT needs this too, because a shell's background job starts out ignoring it.
    """
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)


def between(low: Number, high: Number) -> Callable[[str], Number]:
    """Return an argparse type for a number within bounds. It has the same type as `low`."""

    def number(text: str) -> Number:
        value = type(low)(text)
        if not low <= value <= high:
            raise ArgumentTypeError(f"must be from {low:g} to {high:g}")
        return value

    return number
