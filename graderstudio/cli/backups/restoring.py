"""Puts a backup in the database's place in one transaction, so that a failure changes nothing."""

import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db import DatabaseError, OperationalError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from graderstudio.cli.backups import archive
from graderstudio.cli.backups.loading import replace_everything
from graderstudio.cli.backups.tables import holds_data, quoted_tables
from graderstudio.cli.upgrades import first_line
from graderstudio.common.errors import RefusedError
from graderstudio.runs.models import Chunk, Job, Status

LOCK_ATTEMPTS = 50
_MISFITS = (DatabaseError, FieldDoesNotExist, LookupError, TypeError, ValidationError, ValueError)


def restore(*, path: Path, overwrite: bool) -> tuple[archive.Header, int]:
    """Return the backup's header and its number of rows."""
    try:
        with archive.read(path) as (header, tables):
            _refuse_if_newer(header)
            return header, _replace(header, tables, overwrite)
    except OSError as error:
        cause = f"{path} can't be read ({error.strerror})."
    except _MISFITS as error:
        cause = f"{path} couldn't be loaded ({first_line(error)})."
    except RefusedError as refusal:
        cause = str(refusal)
    raise RefusedError(f"{cause} Nothing was changed.")


def _refuse_if_newer(header: archive.Header) -> None:
    ours = version("graderstudio")
    unknown = set(header.migrations) - set(MigrationLoader(None).disk_migrations)
    if unknown or _numbers(header.release) > _numbers(ours):
        raise RefusedError(
            f"This backup is from a newer release of Grader Studio ({header.release}) than this "
            f"one ({ours}). Upgrade, then restore it."
        )


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]


def _replace(header: archive.Header, tables: Iterable[archive.Table], overwrite: bool) -> int:
    with _database_to_ourselves():
        if holds_data() and not overwrite:
            raise RefusedError("There is data here already. To replace all of it, add --overwrite.")
        if _work_is_under_way():
            raise RefusedError(
                "Rows are being graded. Let that finish or cancel it, and try again."
            )
        return replace_everything(header, tables)


def _work_is_under_way() -> bool:
    """A worker would go on to store its results against whatever took its rows' numbers."""
    unfinished = Chunk.objects.filter(scores=None), Job.objects.exclude(status=Status.DONE)
    return any(work.filter(leased_until__gt=timezone.now()).exists() for work in unfinished)


@contextmanager
def _database_to_ourselves() -> Iterator[None]:
    # SQLite alters tables only with its foreign keys off, and can't switch them in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            _lock_tables()
        yield


def _lock_tables() -> None:
    """Let go and try again, since waiting with half of the locks could deadlock with a request."""
    for _ in range(LOCK_ATTEMPTS):
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '300ms'")
                cursor.execute(f"LOCK TABLE {quoted_tables()} IN ACCESS EXCLUSIVE MODE")
                cursor.execute("SET LOCAL lock_timeout = DEFAULT")
                return
        except OperationalError:
            time.sleep(0.3)
    raise RefusedError("The database stayed busy, perhaps with a backup. Try again later.")
