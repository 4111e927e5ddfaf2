"""What every command shares: an up-to-date database, and exit status 2 for a bad call."""

import sys
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, InterfaceError, OperationalError

from graderstudio.cli.upgrades import first_line, migrate_if_needed
from graderstudio.common.errors import RefusedError
from graderstudio.formats.errors import FileError

BAD_CALL = 2
UNFINISHED = 3
INTERRUPTED = 130

Number = TypeVar("Number", int, float)


class StudioCommand(BaseCommand):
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
        try:
            migrate_if_needed()
        except DatabaseError as error:
            raise RefusedError(f"The database can't be opened: {first_line(error)}") from error

    def run_from_argv(self, argv: list[str]) -> None:
        self.stderr.style_func = None
        super().run_from_argv(argv)


def between(low: Number, high: Number) -> Callable[[str], Number]:
    """An argparse type for a number within bounds."""

    def number(text: str) -> Number:
        value = type(low)(text)
        if not low <= value <= high:
            raise ArgumentTypeError(f"must be from {low:g} to {high:g}")
        return value

    return number
