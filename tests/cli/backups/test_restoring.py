import gzip
import threading

import httpx
import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from graderstudio.cli.backups import archive
from graderstudio.cli.backups.restoring import restore
from graderstudio.cli.backups.saving import back_up
from graderstudio.common.errors import RefusedError
from tests.support import installation, making
from tests.support.installation import every_table
from tests.support.studio import Studio, wait_for


@pytest.fixture
def backup(transactional_db, tmp_path):
    installation.populate()
    back_up(path=tmp_path / "backup")
    return tmp_path / "backup"


def rewritten(path, change=lambda tables: tables, **header_changes):
    """Return the bytes of a copy of the backup, with its tables or its header changed."""
    with archive.read(path) as (header, tables):
        tables = [(heading, list(rows)) for heading, rows in tables]
    other = path.with_name("rewritten")
    archive.write(other, header.model_copy(update=header_changes), change(tables))
    return other.read_bytes()


def without_datasets(tables):
    return [(heading, rows) for heading, rows in tables if heading.model != "datasets.dataset"]


def with_clashing_rows(tables):
    return [(each.model_copy(update={"rows": each.rows * 2}), rows * 2) for each, rows in tables]


def test_overwriting_brings_back_every_table_whatever_their_order(backup):
    before = every_table()
    making.make_run(making.CONTAINS)
    backup.write_bytes(rewritten(backup, reversed))
    restore(path=backup, overwrite=True)
    assert every_table() == before
    assert making.make_run(making.CONTAINS).status == "done"  # New rows get unused numbers.


def test_keys_work_under_another_secret(backup, settings):
    settings.SECRET_KEY = "another installation's"
    assert installation.facts()["keys"] == [None]
    restore(path=backup, overwrite=True)
    assert installation.facts()["keys"] == [installation.KEY]


def test_a_refused_restore_says_why_and_changes_nothing(backup):
    whole = backup.read_bytes()
    making.make_run(making.CONTAINS)
    before = every_table()
    with pytest.raises(RefusedError, match="add --overwrite"):
        restore(path=backup, overwrite=False)
    for content, says in [
        (b"", "not a Grader Studio backup"),
        (b"input,output\n", "not a Grader Studio backup"),
        (gzip.compress(b"something else"), "not a Grader Studio backup"),
        (whole[: len(whole) // 2], "cut short or damaged"),
        (whole[:-1], "cut short or damaged"),
        (whole[:-200] + bytes([whole[-200] ^ 1]) + whole[-199:], "cut short or damaged"),
        (gzip.compress(gzip.decompress(whole).removesuffix(archive.END)), "cut short or damaged"),
        (rewritten(backup, release="99.0.0"), "newer release"),
        (rewritten(backup, migrations=[("runs", "9999_future")]), "newer release"),
        (rewritten(backup, without_datasets), "couldn't be loaded"),
        (rewritten(backup, with_clashing_rows), "clash"),
    ]:
        backup.with_name("bad").write_bytes(content)
        with pytest.raises(RefusedError, match=f"{says}.*Nothing was changed"):
            restore(path=backup.with_name("bad"), overwrite=True)
        assert every_table() == before


def test_an_older_backup_is_loaded_as_it_was_and_migrated_forward(backup):
    """Django's own content types once had a `name` column, which a later migration removes."""
    columns = ["id", "name", "app_label", "model"]
    heading = archive.Heading(model="contenttypes.contenttype", columns=columns, rows=1)
    old = [(heading, [[7, "Old", "old", "thing"]])]
    migrations = [("contenttypes", "0001_initial")]
    backup.write_bytes(rewritten(backup, lambda _: old, release="0.0.1", migrations=migrations))
    restore(path=backup, overwrite=True)
    executor = MigrationExecutor(connection)
    assert executor.migration_plan(executor.loader.graph.leaf_nodes()) == []
    assert list(ContentType.objects.values_list()) == [(7, "old", "thing")]
    assert making.make_run(making.CONTAINS).status == "done"


@pytest.mark.postgres
def test_an_installation_moves_from_postgresql_to_sqlite_and_back(backup, tmp_path):
    before = every_table()
    facts = installation.facts()
    with Studio(tmp_path / "laptop", embedded=True) as laptop:
        assert laptop.command("restore", backup).returncode == 0
        assert laptop.call(every_table) == before
        assert laptop.command("backup", tmp_path / "back").returncode == 0
    restore(path=tmp_path / "back", overwrite=True)
    assert every_table() == before
    assert installation.facts() == facts
    assert making.make_run(making.CONTAINS).status == "done"


def test_a_backup_made_during_a_run_is_restored_while_serving(tmp_path, model_server):
    may_answer = threading.Event()

    def answer_when_allowed(request):
        may_answer.wait(60)
        return '{"result": 1}'

    model_server.respond = answer_when_allowed
    env = {"OPENAI_BASE_URL": model_server.url, "GRADERSTUDIO_LEASE_SECONDS": "4"}
    with Studio(tmp_path, **env) as studio:
        studio.serve()
        run = studio.call(installation.start_judge_run, 3)
        wait_for(lambda: len(model_server.requests) == 3)
        assert studio.command("backup", "backup").returncode == 0
        refused = studio.command("restore", "backup", "--overwrite")
        assert refused.returncode == 2
        assert "being graded" in refused.stderr

        may_answer.set()
        assert studio.call(installation.scores_once_done, run) == [1, 1, 1]
        assert studio.command("restore", "backup", "--overwrite").returncode == 0
        assert httpx.get(studio.first_link).status_code == 200
        assert studio.call(installation.scores_once_done, run) == [1, 1, 1]
        assert len(model_server.requests) == 6  # The worker took up the unfinished run again.
