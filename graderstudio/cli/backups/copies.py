"""The copy of a SQLite database that is made before an upgrade changes it."""

import sys
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError, connection

from graderstudio.cli.backups.tables import holds_data
from graderstudio.common.errors import RefusedError

COPIES_KEPT = 3


def copy_before_upgrade(migrations_applied: int) -> None:
    """Copy the database if it holds data, and delete all but the newest few copies.

    A copy is named for the state that it holds, so a failing upgrade can't push out older ones.
    """
    if not holds_data():
        return
    path = settings.HOME / "before-upgrade" / f"db-{migrations_applied}.sqlite3"
    try:
        _copy_to(path)
    except (OSError, DatabaseError) as error:
        raise RefusedError(
            f"The database was not upgraded, because it couldn't be copied to {path} first "
            f"({error}). Check that the disk has room."
        ) from None
    print(f"Migrating the database. A copy of it as it was is in {path}", file=sys.stderr)
    copies = sorted(path.parent.glob("db-*.sqlite3"), key=lambda copy: copy.stat().st_mtime_ns)
    for old in copies[:-COPIES_KEPT]:
        old.unlink()


def _copy_to(path: Path) -> None:
    path.parent.mkdir(mode=0o700, exist_ok=True)
    draft = path.with_name("unfinished")
    draft.unlink(missing_ok=True)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(draft)])
    draft.replace(path)
