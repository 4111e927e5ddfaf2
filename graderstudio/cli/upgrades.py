"""Brings the database up to date when a command starts."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from graderstudio.common.errors import RefusedError

_ADVISORY_LOCK = 0x6772_6164  # "grad" in ASCII. Any number would do, if every release uses it.


@dataclass(frozen=True)
class MigrationState:
    migrations_applied: int
    is_behind: bool


def migrate_if_needed() -> None:
    with migrating() as state:
        if not state.migrations_applied:
            _create_tables()
        elif state.is_behind:
            keep_a_copy(state)
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _create_tables() -> None:
    """Make a new database's tables from the models, and record every migration as applied.

    Replaying the migrations gives the same tables, but takes longer with every release.
    """
    executor = MigrationExecutor(connection)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            editor.create_model(model)
        for app, name in sorted(executor.loader.disk_migrations):
            executor.recorder.record_applied(app, name)


@contextmanager
def migrating() -> Iterator[MigrationState]:
    """Hold the migration lock, and yield the database's state. Refuses one from a newer release."""
    with _migration_lock():
        executor = MigrationExecutor(connection)
        applied = set(executor.loader.applied_migrations)
        unknown = applied - set(executor.loader.disk_migrations)
        if unknown:
            raise RefusedError(
                "This database was last used by a newer release of Grader Studio, so this one "
                "can't open it. Install the newer release again, or start from an older backup."
            )
        pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
        yield MigrationState(migrations_applied=len(applied), is_behind=bool(pending))


def first_line(error: Exception) -> str:
    """Return the first line of a database's error.

    Further lines are hints for engineers, and may quote stored values.
    """
    return str(error).strip().partition("\n")[0]


def keep_a_copy(state: MigrationState) -> None:
    """Copy a SQLite database before it is migrated, unless it is new."""
    if state.migrations_applied and connection.vendor == "sqlite":
        from graderstudio.cli.backups.copies import copy_before_upgrade

        copy_before_upgrade(state.migrations_applied)


@contextmanager
def _migration_lock() -> Iterator[None]:
    """Let one process migrate at a time.

    The web server and its workers start together, perhaps on different machines.
    """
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
