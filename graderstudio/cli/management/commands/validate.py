from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from graderstudio.cli.base import StudioCommand
from graderstudio.cli.grader_files import read_suites
from graderstudio.common.wording import count
from graderstudio.runs.suites import is_weighted


class Command(StudioCommand):
    help = "Check grader definitions. Exits with 2 if one can't be run."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="JSON or YAML")

    def handle(self, *, files: list[Path], **options: Any) -> None:
        for path in files:
            for _, definitions in read_suites(path, self.stderr.write):
                weighted = ", weighted" if is_weighted(definitions) else ""
                self.stdout.write(f"{path}: {count(len(definitions), 'valid grader')}{weighted}")
