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
LOCK_RETRY_SECONDS = 0.3
_LOAD_ERRORS = (
    DatabaseError,
    FieldDoesNotExist,
    LookupError,
    TypeError,
    ValidationError,
    ValueError,
)


def restore(*, path: Path, overwrite: bool) -> tuple[archive.Header, int]:
    """Load the backup, and return its header and its number of rows."""
    try:
        with archive.read(path) as (header, tables):
            _refuse_if_newer(header)
            return header, _replace(header, tables, overwrite)
    except OSError as error:
        cause = f"{path} can't be read ({error.strerror})."
    except _LOAD_ERRORS as error:
        cause = f"{path} couldn't be loaded ({first_line(error)})."
    except RefusedError as refusal:
        cause = str(refusal)
    raise RefusedError(f"{cause} Nothing was changed.")


def _refuse_if_newer(header: archive.Header) -> None:
    installed = version("graderstudio")
    unknown = set(header.migrations) - set(MigrationLoader(None).disk_migrations)
    if unknown or _version_numbers(header.release) > _version_numbers(installed):
        raise RefusedError(
            f"This backup is from a newer release of Grader Studio ({header.release}) than this "
            f"one ({installed}). Upgrade, then restore it."
        )


def _version_numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)[:3]]


def _replace(header: archive.Header, tables: Iterable[archive.Table], overwrite: bool) -> int:
    with _exclusive_transaction():
        if holds_data() and not overwrite:
            raise RefusedError("There is data here already. To replace all of it, add --overwrite.")
        if _work_is_under_way():
            raise RefusedError(
                "Rows are being graded. Let that finish or cancel it, and try again."
            )
        return replace_everything(header, tables)


def _work_is_under_way() -> bool:
    """Whether a worker holds a lease on an unfinished chunk or job.

    After a restore, it would store its results against whatever took its rows' numbers.
    """
    chunks = Chunk.objects.filter(scores=None)
    jobs = Job.objects.exclude(status=Status.DONE)
    return any(work.filter(leased_until__gt=timezone.now()).exists() for work in (chunks, jobs))


@contextmanager
def _exclusive_transaction() -> Iterator[None]:
    # SQLite alters tables only with its foreign keys off, and can't switch them in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            _lock_tables()
        yield


def _lock_tables() -> None:
    """Lock every table of a PostgreSQL database.

    A slow attempt lets go and starts again: waiting with half the locks could deadlock a request.
    """
    for _ in range(LOCK_ATTEMPTS):
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '300ms'")
                cursor.execute(f"LOCK TABLE {quoted_tables()} IN ACCESS EXCLUSIVE MODE")
                cursor.execute("SET LOCAL lock_timeout = DEFAULT")
                return
        except OperationalError:
            time.sleep(LOCK_RETRY_SECONDS)
    raise RefusedError("The database stayed busy, perhaps with a backup. Try again later.")
