import json
import os
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from tqdm import tqdm

from graderstudio.cli.base import UNFINISHED, StudioCommand, between
from graderstudio.cli.data_files import add_data_arguments, import_data
from graderstudio.cli.grader_files import read_grader_files
from graderstudio.cli.report import idle_settings, report_lines
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.consensus import main_consensus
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
        for number in (signal.SIGINT, signal.SIGTERM):  # A background shell job starts deaf to one.
            signal.signal(number, signal.default_int_handler)
        run = self._plan(options)
        _grade(run)
        for note in filter(None, [*run.dataset.notes, *run.notes, run.pause_reason]):
            self.stderr.write(note)
        sys.exit(_exit_status(self._report(run, options)))

    def _plan(self, options: dict[str, Any]) -> Run:
        """Everything is checked before the data is imported, so a bad call stores nothing."""
        if options["suite"]:
            suite = find_suite(options["suite"])
            dataset, choices = import_data(options), suite_choices(suite)
        else:
            header, definitions = read_grader_files(options["grader"], self.stderr.write)
            suite, dataset = unsaved_suite(header, definitions), import_data(options)
            choices = file_choices(
                header, [adopt_definition(definition=each) for each in definitions]
            )
            for warning in idle_settings(header, suite, choices):
                self.stderr.write(f"warning: {warning}")
        least = options["min_pass_rate"]
        suite.required_pass_rate = strictest(suite.required_pass_rate, least)
        return create_run(
            dataset=dataset,
            choices=[
                replace(c, required_pass_rate=strictest(c.required_pass_rate, least))
                for c in choices
            ],
            scoring=suite_scoring(suite),
            name=suite.name,
            suite=suite if suite.pk else None,
            mapper=suite.mapper,
            calls_at_once=options["concurrency"],
            use_cache=not options["no_cache"],
            is_local=True,
        )

    def _report(self, run: Run, options: dict[str, Any]) -> list[Tally]:
        columns = load_columns(run)
        tallies = [tally(column) for column in columns]
        consensus = main_consensus(run.dataset)
        if options["json"]:
            self.stdout.write(json.dumps(summarise(run, columns, consensus), allow_nan=False))
        else:
            self.stdout.write("\n".join(report_lines(run, columns, consensus)))
        if path := options["results"]:
            with _writing(path) as stream:
                write_table(stream, path.suffix[1:].lower(), LINE_COLUMNS, result_lines(run))
        if path := options["junit"]:
            with _writing(path) as stream:
                write_junit(stream, run, tallies)
        return tallies


def _grade(run: Run) -> None:
    total = run.row_count * sum(not entry.is_overall for entry in run.entries)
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
    return RATE_MISSED if any(counts.meets_requirement is False for counts in tallies) else 0


@contextmanager
def _writing(path: Path) -> Iterator[BinaryIO]:
    """Left to itself, a full disk would exit with 1, which says that a pass rate was missed."""
    try:
        with path.open("wb") as stream:
            yield stream
    except OSError as error:
        raise RefusedError(f"{path} can't be written: {error.strerror}.") from None


def _output_path(text: str) -> Path:
    """Checked before grading, so that no model call is paid for in vain."""
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise ArgumentTypeError(f"{path} must be a file in a folder that exists")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ArgumentTypeError(f"you don't have permission to write {path}")
    return path


def _results_path(text: str) -> Path:
    if Path(text).suffix[1:].lower() not in EXPORT_FORMATS:
        raise ArgumentTypeError("the name must end in .jsonl, .csv or .xlsx")
    return _output_path(text)
