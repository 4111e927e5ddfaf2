"""Brings the database up to date when a command starts."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from graderstudio.common.errors import RefusedError

_ADVISORY_LOCK = 0x6772_6164


@dataclass(frozen=True)
class State:
    migrations_applied: int
    is_behind: bool


def migrate_if_needed() -> None:
    with migrating() as state:
        if state.is_behind:
            keep_a_copy(state)
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def migrating() -> Iterator[State]:
    """No other process migrates meanwhile. Refuses a database from a newer release."""
    with _one_at_a_time():
        executor = MigrationExecutor(connection)
        applied = set(executor.loader.applied_migrations)
        if applied - set(executor.loader.disk_migrations):
            raise RefusedError(
                "This database was last used by a newer release of Grader Studio, so this one "
                "can't open it. Install the newer release again, or start from an older backup."
            )
        yield State(len(applied), bool(executor.migration_plan(executor.loader.graph.leaf_nodes())))


def first_line(error: Exception) -> str:
    """A database's further lines are hints for engineers, and may quote stored values."""
    return str(error).strip().partition("\n")[0]


def keep_a_copy(state: State) -> None:
    if state.migrations_applied and connection.vendor == "sqlite":
        from graderstudio.cli.backups.copies import copy_before_upgrade

        copy_before_upgrade(state.migrations_applied)


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """The web server and its workers start together, perhaps on different machines."""
    if connection.vendor != "postgresql":
        with (settings.HOME / "migrate.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
