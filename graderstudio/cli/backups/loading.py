"""Builds the tables as a backup's release had them, fills them, and migrates them forward."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any, cast

from django.apps import apps
from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import IntegrityError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, Model

from graderstudio.cli.backups import keys
from graderstudio.cli.backups.archive import Header, Heading, Row, Table
from graderstudio.cli.backups.saving import ROWS_AT_ONCE
from graderstudio.cli.backups.tables import stored_models
from graderstudio.db.bulk import batched, insert_many

_READY_TO_STORE = ("TextField", "CharField", "IntegerField", "FloatField", "BooleanField")


def replace_everything(header: Header, tables: Iterable[Table]) -> int:
    """Replace every table with the backup's, and return the number of rows loaded.

    Foreign keys are checked last, so the tables may come in any order.
    """
    _drop_tables()
    old_apps = _migrate(only=header.migrations)
    _remove_seeded_rows(old_apps)
    rekey = partial(keys.for_this_installation, header.key)
    total = 0
    for heading, rows in tables:
        model = old_apps.get_model(heading.model)
        _fill(model, heading, keys.rekeyed(rows, heading.columns, rekey))
        total += heading.rows
    _execute(connection.ops.sequence_reset_sql(no_style(), stored_models(old_apps)))
    connection.check_constraints()
    _migrate()
    return total


def _drop_tables() -> None:
    with connection.schema_editor() as editor:
        for model in set(stored_models()) & set(apps.get_models()):
            editor.delete_model(model)  # Its many-to-many tables go with it.
    MigrationRecorder(connection).flush()


def _migrate(only: Collection[tuple[str, str]] | None = None) -> Apps:
    """Apply the pending migrations, or `only` these, and return the models as they then stand."""
    executor = MigrationExecutor(connection, progress_callback=_run_deferred_checks)
    targets = executor.loader.graph.leaf_nodes()
    plan = executor.migration_plan(targets)
    if only is not None:
        plan = [
            (migration, backwards)
            for migration, backwards in plan
            if (migration.app_label, migration.name) in only
        ]
    return executor.migrate(targets, plan).apps


def _run_deferred_checks(event: str, *details: object) -> None:
    """Check the deferred constraints after each migration.

    PostgreSQL won't alter a table whose checks are pending, and no commit comes to run them.
    """
    if event == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _remove_seeded_rows(registry: Apps) -> None:
    """Empty the tables. The backup holds its own copy of any row that a migration makes."""
    tables = [model._meta.db_table for model in stored_models(registry)]
    _execute(connection.ops.sql_flush(no_style(), tables))


def _fill(model: type[Model], heading: Heading, rows: Iterable[Row]) -> None:
    fields = [cast(Field, model._meta.get_field(column)) for column in heading.columns]
    readers = [_reader(field) for field in fields]
    columns = [str(field.column) for field in fields]
    values = ([read(cell) for read, cell in zip(readers, row, strict=True)] for row in rows)
    for batch in batched(values, ROWS_AT_ONCE):
        insert_many(model, columns, batch)
    # `insert_many` skips a row that clashes with another, so count what arrived.
    if model._base_manager.count() != heading.rows:
        raise IntegrityError(f"some rows of {heading.model} clash with each other")


def _reader(field: Field) -> Callable[[Any], Any]:
    """Return a function that turns a cell of the backup into what the database stores."""
    if field.get_internal_type().endswith(_READY_TO_STORE):
        return lambda cell: cell
    return lambda cell: field.get_db_prep_save(field.to_python(cell), connection)


def _execute(statements: Iterable[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
