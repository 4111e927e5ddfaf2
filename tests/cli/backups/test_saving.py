import gzip
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.conf import settings
from django.db import connection

from graderstudio.cli.backups import archive, saving
from graderstudio.cli.backups.restoring import restore
from graderstudio.cli.backups.saving import back_up
from graderstudio.cli.backups.tables import TRANSIENT, stored_models
from graderstudio.common.errors import RefusedError
from graderstudio.connections.models import CachedReply
from tests.support import installation, making

pytestmark = pytest.mark.usefixtures("transactional_db")


def rows_by_table(path):
    tables_of = {model._meta.label_lower: model._meta.db_table for model in stored_models()}
    with archive.read(path) as (_, tables):
        return {tables_of[heading.model]: list(rows) for heading, rows in tables}


def test_every_table_is_saved_or_listed_as_transient(tmp_path):
    back_up(path=tmp_path / "backup")
    left_out = set(connection.introspection.table_names()) - set(rows_by_table(tmp_path / "backup"))
    assert left_out == {"django_migrations", *TRANSIENT}


def test_the_file_is_private_and_spells_out_no_secret(tmp_path):
    installation.populate()
    back_up(path=tmp_path / "backup")
    text = gzip.decompress((tmp_path / "backup").read_bytes()).decode()
    assert stat.S_IMODE((tmp_path / "backup").stat().st_mode) == 0o600
    assert installation.KEY not in text
    assert settings.SECRET_KEY not in text


def test_writes_go_on_during_a_backup_and_are_not_in_it(tmp_path, monkeypatch):
    def grade():
        making.make_run(making.CONTAINS)
        connection.close()

    def write_after_grading(*arguments, write=archive.write):
        with ThreadPoolExecutor() as elsewhere:
            elsewhere.submit(grade).result()
        return write(*arguments)

    making.make_run(making.CONTAINS)
    monkeypatch.setattr(archive, "write", write_after_grading)
    back_up(path=tmp_path / "backup")
    assert len(rows_by_table(tmp_path / "backup")["runs_result"]) == 5
    assert len(installation.facts()["scores"]) == 10


def test_a_failed_backup_leaves_the_last_one_and_nothing_else(tmp_path, monkeypatch):
    def fill_the_disk(*arguments):
        raise OSError(28, "No space left on device")

    back_up(path=tmp_path / "backup")
    last = (tmp_path / "backup").read_bytes()
    monkeypatch.setattr(saving, "_table", fill_the_disk)
    with pytest.raises(RefusedError, match="No space left"):
        back_up(path=tmp_path / "backup")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [last]


@pytest.mark.parametrize(
    ("name", "says"),
    [("notes.txt", "is not a backup"), (".", "is not a backup"), ("no/such", "can't be written")],
)
def test_a_wrong_path_is_refused(tmp_path, name, says):
    (tmp_path / "notes.txt").write_text("Mine")
    with pytest.raises(RefusedError, match=says):
        back_up(path=tmp_path / name)
    assert (tmp_path / "notes.txt").read_text() == "Mine"


def test_memory_stays_far_below_the_size_of_the_data(tmp_path):
    rows = 6000
    size = 10_000
    CachedReply.objects.bulk_create(CachedReply(key=n, reply="x" * size) for n in range(rows))
    tracemalloc.start()
    try:
        back_up(path=tmp_path / "backup")
        restore(path=tmp_path / "backup", overwrite=True)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert CachedReply.objects.count() == rows
    assert peak < rows * size / 2
