from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from graderstudio.cli.backups.restoring import restore
from graderstudio.cli.base import StudioCommand
from graderstudio.common.wording import count


class Command(StudioCommand):
    help = "Load a backup into SQLite or PostgreSQL. If it can't all be loaded, nothing changes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="made by graderstudio backup")
        parser.add_argument(
            "--overwrite", action="store_true", help="replace the data that is here"
        )

    def handle(self, *, file: Path, overwrite: bool, **options: Any) -> None:
        header, records = restore(path=file, overwrite=overwrite)
        self.stdout.write(f"Restored {count(records, 'record')}, saved at {header.made_at}.")
