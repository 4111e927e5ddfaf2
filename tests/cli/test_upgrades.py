import os
import sqlite3
from contextlib import closing

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from graderstudio.cli.migrating import Migrate
from graderstudio.cli.upgrades import migrate_if_needed
from graderstudio.common.errors import RefusedError
from tests.support import installation
from tests.support.studio import Studio

HAS_SESSIONS = "SELECT COUNT(*) FROM sqlite_master WHERE name = 'django_session'"


def query(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(sql).fetchall()


def make_a_migration_due(database):
    query(database, "DROP TABLE django_session")
    query(database, "DELETE FROM django_migrations WHERE app = 'sessions'")


def test_sqlite_is_copied_when_there_is_data_and_a_migration_is_due(tmp_path):
    database = tmp_path / "home/db.sqlite3"
    copies = tmp_path / "home/before-upgrade"
    with Studio(tmp_path, embedded=True) as studio:
        assert studio.command("backup", "backup").returncode == 0
        make_a_migration_due(database)
        studio.call(installation.add_admin)
        assert not copies.exists()

        copies.mkdir()
        for age in (1, 2, 3):
            (copies / f"db-{age}.sqlite3").touch()
            os.utime(copies / f"db-{age}.sqlite3", (age, age))
        make_a_migration_due(database)
        upgrade = studio.command("backup", "backup")

    *older, copy = sorted(copies.iterdir(), key=os.path.getmtime)
    assert [path.name for path in older] == ["db-2.sqlite3", "db-3.sqlite3"]
    assert str(copy) in upgrade.stderr
    assert query(copy, "SELECT email FROM accounts_user") == [(installation.EMAIL,)]
    assert query(copy, HAS_SESSIONS) == [(0,)]
    assert query(database, HAS_SESSIONS) == [(1,)]


def test_migrating_by_hand_makes_the_copy_too_in_either_direction(tmp_path):
    with Studio(tmp_path, embedded=True) as studio:
        studio.call(installation.add_admin)
        assert studio.command("migrate", "sessions", "zero").returncode == 0
        assert studio.command("migrate").returncode == 0
    copies = sorted((tmp_path / "home/before-upgrade").iterdir(), key=os.path.getmtime)
    assert [query(copy, HAS_SESSIONS) for copy in copies] == [[(1,)], [(0,)]]


@pytest.mark.parametrize("arguments", [[], ["--check"], ["sessions", "zero", "--plan"]])
def test_migrating_makes_no_copy_when_nothing_changes(person, settings, tmp_path, arguments):
    person("admin")
    settings.HOME = tmp_path
    call_command(Migrate(), *arguments, verbosity=0)
    assert not (tmp_path / "before-upgrade").exists()


def test_a_database_from_a_newer_release_is_refused(db):
    MigrationRecorder(connection).record_applied("runs", "9999_future")
    with pytest.raises(RefusedError, match="newer release"):
        migrate_if_needed()
    with pytest.raises(CommandError, match="newer release"):
        call_command(Migrate())


def test_a_file_that_is_no_database_gets_one_line(tmp_path):
    (tmp_path / "home").mkdir()
    (tmp_path / "home/db.sqlite3").write_text("Not a database. " * 100)
    done = Studio(tmp_path, embedded=True).command("worker")
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1
    assert "can't be opened" in done.stderr
