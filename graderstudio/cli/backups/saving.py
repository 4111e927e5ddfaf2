"""Writes every table as it stood at one moment, without holding up the server."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, Model, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from graderstudio.cli.backups import archive, keys
from graderstudio.cli.backups.tables import kept_models, quoted_tables
from graderstudio.common.errors import RefusedError

ROWS_AT_ONCE = 200


def back_up(*, path: Path) -> int:
    """Write a backup to the path, and return the number of rows saved."""
    try:
        _refuse_to_replace_other_files(path)
        with _snapshot():
            header = _header()
            tables = (_table(model, header.key) for model in kept_models())
            return archive.write(path, header, tables)
    except OSError as error:
        raise RefusedError(f"{path} can't be written ({error.strerror}).") from None


def _refuse_to_replace_other_files(path: Path) -> None:
    if not path.exists():
        return
    is_replaceable = path.is_file() and (path.stat().st_size == 0 or archive.is_backup(path))
    if not is_replaceable:
        raise RefusedError(f"{path} is there already, and is not a backup. Choose another name.")


@contextmanager
def _snapshot() -> Iterator[None]:
    """Make every query inside see the database as it stood at one moment."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                # This lock stops nothing but a restore or an upgrade.
                cursor.execute(f"LOCK TABLE {quoted_tables()} IN ACCESS SHARE MODE")
                yield
            return
        cursor.execute("BEGIN DEFERRED")  # atomic() would take SQLite's one write lock.
        try:
            yield
        finally:
            connection.connection.rollback()


def _header() -> archive.Header:
    return archive.Header(
        release=version("graderstudio"),
        made_at=f"{timezone.now():%Y-%m-%d %H:%M} UTC",
        migrations=sorted(MigrationRecorder(connection).applied_migrations()),
        key=keys.new_key(),
    )


def _table(model: type[Model], key: str) -> archive.Table:
    fields = [field for field in model._meta.local_concrete_fields if not field.generated]
    columns = [field.attname for field in fields]
    stored = model._base_manager.order_by("pk")
    heading = archive.Heading(model=model._meta.label_lower, columns=columns, rows=stored.count())
    values = stored.values_list(*map(_as_stored, fields))
    rows = map(list, values.iterator(ROWS_AT_ONCE))
    return heading, keys.rekeyed(rows, columns, partial(keys.for_the_file, key))


def _as_stored(field: Field) -> Any:
    """Return what to select for a field. JSON that is kept as text is copied as that very text."""
    is_text = field.get_internal_type() == "TextField"
    return Cast(field.attname, TextField()) if is_text else field.attname
