"""Stores this release for every later one to open: `python -m tests.releases.store`."""

import json
import os
import shutil
import sqlite3
import tarfile
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import django

from tests.releases.interface import current_interface
from tests.support.studio import Studio

STORED = Path(__file__).parent / "stored"
INTERFACES = Path(__file__).parent / "interfaces"


def store(folder):
    from tests.support import installation  # Its models need Django to be set up.

    with tempfile.TemporaryDirectory() as scratch:
        studio = Studio(Path(scratch), embedded=True, GRADERSTUDIO_SECRET_KEY="")
        studio.call(installation.populate)
        facts = studio.call(installation.facts)
        studio.command("backup", "studio.backup").check_returncode()
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(studio.folder / "studio.backup", folder / "studio.backup")
        _pack(studio.folder / "home", folder / "home.tar.xz")
    lines = [f" {json.dumps(name)}: {json.dumps(value)}" for name, value in facts.items()]
    (folder / "facts.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def _pack(home, path):
    with closing(sqlite3.connect(home / "db.sqlite3")) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    with tarfile.open(path, "w:xz") as packed:
        for name in ("db.sqlite3", "secret.key"):
            packed.add(home / name, name)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    release = STORED / version("graderstudio")
    store(release)
    (INTERFACES / f"{release.name}.txt").write_text("\n".join(current_interface()) + "\n")
    print(f"Stored {release}")
