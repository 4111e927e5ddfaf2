import json
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from tqdm import tqdm

from graderstudio.cli.base import UNFINISHED, StudioCommand, between, interrupt_on_signals
from graderstudio.cli.data_files import add_data_arguments, import_data
from graderstudio.cli.grader_files import read_grader_files
from graderstudio.cli.report import ineffective_settings, report_lines
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.questions import main_consensus
from graderstudio.formats.tables.writing import EXPORT_FORMATS, write_table
from graderstudio.graders.services import adopt_definition
from graderstudio.interop.junit import write_junit
from graderstudio.interop.result_exports import LINE_COLUMNS, result_lines
from graderstudio.interop.suite_files import file_choices, unsaved_suite
from graderstudio.reports.summary import summarise
from graderstudio.reports.tallies import Tally, tally
from graderstudio.runs import lifecycle
from graderstudio.runs.models import Run
from graderstudio.runs.planning import create_run, strictest
from graderstudio.runs.scores import load_columns
from graderstudio.runs.suites import find_suite, suite_choices, suite_scoring
from graderstudio.worker.runner import Supervisor, grade_chunks

RATE_MISSED = 1
"""The exit status when a required pass rate is missed."""


class Command(StudioCommand):
    help = (
        "Import a file, grade it and store the run for the dashboard. Needs no server. Exits with "
        "1 if a required pass rate is missed, 2 for a bad call and 3 if rows weren't graded."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        graders = parser.add_mutually_exclusive_group(required=True)
        graders.add_argument(
            "-g",
            "--grader",
            action="append",
            type=Path,
            metavar="FILE",
            help="definitions, as JSON or YAML; may be repeated",
        )
        graders.add_argument("--suite", metavar="NAME", help="a saved suite, by its name or number")
        add = parser.add_argument
        add("--concurrency", type=between(1, 1024), metavar="N", help="model calls at once")
        add("--no-cache", action="store_true", help="ask the model again even if it has answered")
        add("--min-pass-rate", type=between(0.0, 1.0), metavar="X", help="required of every grader")
        add("--json", action="store_true", help="print one JSON object in place of the report")
        add("--results", type=_results_path, metavar="FILE", help="write .jsonl, .csv or .xlsx")
        add("--junit", type=_output_path, metavar="FILE", help="write JUnit XML")
        add_data_arguments(parser)

    def handle(self, **options: Any) -> None:
        interrupt_on_signals()
        run = self._plan(options)
        _grade(run)
        for note in [*run.dataset.notes, *run.notes, run.pause_reason]:
            if note:
                self.stderr.write(note)
        tallies = self._report(run, options)
        sys.exit(_exit_status(tallies))

    def _plan(self, options: dict[str, Any]) -> Run:
        """Import the data and create the run.

        The graders are checked before the data is imported, so that a bad call stores nothing.
        """
        if options["suite"]:
            suite = find_suite(options["suite"])
            dataset = import_data(options)
            choices = suite_choices(suite)
        else:
            header, definitions = read_grader_files(options["grader"], self.stderr.write)
            suite = unsaved_suite(header, definitions)
            dataset = import_data(options)
            versions = [adopt_definition(definition=definition) for definition in definitions]
            choices = file_choices(header, versions)
            for warning in ineffective_settings(header, suite, choices):
                self.stderr.write(f"warning: {warning}")
        min_rate = options["min_pass_rate"]
        suite.required_pass_rate = strictest(suite.required_pass_rate, min_rate)
        choices = [
            replace(choice, required_pass_rate=strictest(choice.required_pass_rate, min_rate))
            for choice in choices
        ]
        return create_run(
            dataset=dataset,
            choices=choices,
            scoring=suite_scoring(suite),
            name=suite.name,
            suite=suite if suite.pk else None,
            mapper=suite.mapper,
            calls_at_once=options["concurrency"],
            use_cache=not options["no_cache"],
            is_local=True,
        )

    def _report(self, run: Run, options: dict[str, Any]) -> list[Tally]:
        """Print the report, write the files that were asked for, and return each grader's tally."""
        columns = load_columns(run)
        tallies = [tally(column) for column in columns]
        consensus = main_consensus(run.dataset)
        if options["json"]:
            self.stdout.write(json.dumps(summarise(run, columns, consensus), allow_nan=False))
        else:
            self.stdout.write("\n".join(report_lines(run, columns, consensus)))
        if path := options["results"]:
            with _writing(path) as stream:
                write_table(stream, _format_of(path), LINE_COLUMNS, result_lines(run))
        if path := options["junit"]:
            with _writing(path) as stream:
                write_junit(stream, run, tallies)
        return tallies


def _grade(run: Run) -> None:
    """Grade the run in this process, with a progress bar. An interrupt cancels it."""
    graders = sum(not entry.is_overall for entry in run.entries)
    total = run.row_count * graders
    try:
        with tqdm(total=total, unit=" results", disable=None, leave=False) as bar:
            grade_chunks(run, Supervisor(on_progress=partial(_advance, bar, run)))
    except KeyboardInterrupt:
        lifecycle.cancel(run)
        raise
    run.refresh_from_db()


def _advance(bar: tqdm, run: Run, results: int) -> None:
    bar.set_description_str(run.activity, refresh=bool(run.activity))
    bar.update(results)


def _exit_status(tallies: list[Tally]) -> int:
    if any(counts.not_graded for counts in tallies):
        return UNFINISHED
    if any(counts.meets_requirement is False for counts in tallies):
        return RATE_MISSED
    return 0


@contextmanager
def _writing(path: Path) -> Iterator[BinaryIO]:
    """Open a file for writing, and turn any failure to write it into a refusal.

    Left to itself, a full disk would exit with 1, which says that a pass rate was missed.
    """
    try:
        with path.open("wb") as stream:
            yield stream
    except OSError as error:
        raise RefusedError(f"{path} can't be written: {error.strerror}.") from None


def _output_path(text: str) -> Path:
    """An argparse type for a writable path, checked early so no model call is paid for in vain."""
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise ArgumentTypeError(f"{path} must be a file in a folder that exists")
    file_or_folder = path if path.exists() else path.parent
    if not os.access(file_or_folder, os.W_OK):
        raise ArgumentTypeError(f"you don't have permission to write {path}")
    return path


def _results_path(text: str) -> Path:
    if _format_of(Path(text)) not in EXPORT_FORMATS:
        raise ArgumentTypeError("the name must end in .jsonl, .csv or .xlsx")
    return _output_path(text)


def _format_of(path: Path) -> str:
    return path.suffix.removeprefix(".").lower()
