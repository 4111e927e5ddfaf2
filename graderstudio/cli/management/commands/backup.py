from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from graderstudio.cli.backups.saving import back_up
from graderstudio.cli.base import StudioCommand
from graderstudio.common.wording import count


class Command(StudioCommand):
    help = "Save everything to one file, provider keys included. The server can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="such as studio.backup")

    def handle(self, *, file: Path, **options: Any) -> None:
        records = count(back_up(path=file), "record")
        self.stdout.write(f"Saved {records} to {file}. Keep it as safe as your provider keys.")
