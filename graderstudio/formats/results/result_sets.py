"""A results export sorted into datasets and runs.

Its lines come in any order and may fill 200 MB, so they wait in a scratch file and only their
offsets are kept in memory.
"""

import hashlib
import json
import pickle
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.bundles import table_of
from graderstudio.formats.results.openai_results import Grade, ResultLine, read_lines
from graderstudio.formats.tables.roles import guess_roles
from graderstudio.formats.tables.table import Table

MAX_RUNS = 100
MAX_GRADERS = 100
ANSWER = "sample.output_text"
PROMPT = "sample.trajectory"
_NO_INDEX = sys.maxsize
"""Lines without an index follow the others, in the file's order."""

Key = tuple[int, int]
"""A row's index, and which of a run's answers to that row this is."""


@dataclass
class Scale:
    """What a grader's scores tell of it. The export holds neither its range nor its pass mark."""

    low: float = 0
    high: float = 1
    least_passing: float | None = None
    has_failures: bool = False
    is_yes_or_no: bool = True

    def add(self, grade: Grade) -> None:
        score = grade.score
        if score is None:
            return
        self.low = min(self.low, score)
        self.high = max(self.high, score)
        self.is_yes_or_no &= score in (0, 1)
        self.has_failures |= grade.passed is False
        if grade.passed and (self.least_passing is None or score < self.least_passing):
            self.least_passing = score

    @property
    def pass_mark(self) -> float:
        """The lowest score that passed. With none, the top if any failed, or else the middle."""
        if self.least_passing is not None:
            return self.least_passing
        return self.high if self.has_failures else (self.low + self.high) / 2


@dataclass
class ExportedRun:
    """What is kept in memory about one run. `offsets` finds its lines in the scratch file."""

    id: str
    model: str = ""
    has_answers: bool = False
    errors: int = 0
    """Rows with no grade at all."""
    scales: dict[str, Scale] = field(default_factory=dict)
    offsets: dict[Key, int] = field(default_factory=dict)
    digests: dict[Key, bytes] = field(default_factory=dict)
    """A digest of each row's item."""

    def add(self, line: ResultLine, key: Key, offset: int) -> None:
        self.offsets[key] = offset
        self.digests[key] = _digest(line.item)
        self.model = self.model or line.model
        self.has_answers |= line.answer is not None
        if all(line.grade(name).score is None for name in line.grades):
            self.errors += 1
        for name in line.grades:
            self.scales.setdefault(name, Scale()).add(line.grade(name))

    def shares_rows_with(self, other: "ExportedRun") -> bool:
        """Whether the runs have rows in common, with the same item in each."""
        both = self.digests.keys() & other.digests.keys()
        return bool(both) and all(self.digests[key] == other.digests[key] for key in both)


@dataclass
class ResultSet:
    """Runs over the same rows. They make one dataset, with a column for each one's answers."""

    runs: list[ExportedRun]
    _scratch: IO[bytes]

    @property
    def keys(self) -> list[Key]:
        """The keys of the dataset's rows, in order."""
        return sorted({key for run in self.runs for key in run.offsets})

    def lines(self, run: ExportedRun) -> Iterator[tuple[int, ResultLine]]:
        """Yield the run's lines in order, each with its position in the dataset."""
        for position, key in enumerate(self.keys):
            if key in run.offsets:
                yield position, self._line(run, key)

    def table(self) -> Table:
        return table_of(self._record(key) for key in self.keys)

    def roles(self, run: ExportedRun, columns: list[str]) -> dict[str, str]:
        """The column for each role, for one run.

        No label is guessed: in an eval's items, a “label” is usually the expected answer.
        """
        roles = {role: column for role, column in guess_roles(columns).items() if role != "label"}
        prompt_column = self._column(PROMPT, run)
        if prompt_column in columns:
            roles.setdefault("input", prompt_column)
        if run.has_answers:
            roles["output"] = self._column(ANSWER, run)
        return roles

    def _column(self, name: str, run: ExportedRun) -> str:
        """The name of a run's own column. Among several runs, it ends in the run's id."""
        if len(self.runs) == 1:
            return name
        return f"{name.removeprefix('sample.')} {run.id}".strip()

    def _record(self, key: Key) -> tuple[int, dict[str, Any]]:
        """One row of the dataset, with every run's answer and prompt, and its line in the file."""
        lines = [(run, self._line(run, key)) for run in self.runs if key in run.offsets]
        _, first = lines[0]
        row = dict(first.item)
        for run, line in lines:
            # With no answer the cell is left out, so that grading it is an error and not a 0.
            if line.answer is not None and not (line.error and line.answer == ""):
                row[self._column(ANSWER, run)] = line.answer
            if line.prompt:
                row[self._column(PROMPT, run)] = line.prompt
        # An empty row would be skipped, and the grades would no longer line up.
        return first.number, {"item": row or {"line": first.number}}

    def _line(self, run: ExportedRun, key: Key) -> ResultLine:
        self._scratch.seek(run.offsets[key])
        line: ResultLine = pickle.load(self._scratch)
        return line


@contextmanager
def open_results(path: Path, name: str) -> Iterator[list[ResultSet]]:
    """Read an export as sets of runs over the same rows. They can be used inside the block."""
    with tempfile.TemporaryFile() as scratch:
        sets: list[ResultSet] = []
        for run in _group_by_run(read_lines(path, name), scratch):
            fitting = (each for each in sets if all(map(run.shares_rows_with, each.runs)))
            if found := next(fitting, None):
                found.runs.append(run)
            else:
                sets.append(ResultSet([run], scratch))
        yield sets


def _group_by_run(lines: Iterator[ResultLine], scratch: IO[bytes]) -> list[ExportedRun]:
    runs: dict[str, ExportedRun] = {}
    answers_seen: dict[tuple[str, int], int] = {}
    for line in lines:
        run = runs.setdefault(line.run_id, ExportedRun(line.run_id))
        index = _NO_INDEX if line.index is None else line.index
        repeat = answers_seen.get((run.id, index), 0)
        answers_seen[run.id, index] = repeat + 1
        run.add(line, (index, repeat), scratch.tell())
        pickle.dump(line, scratch)
        if len(runs) > MAX_RUNS or len(run.scales) > MAX_GRADERS:
            raise FileError(
                f"A file can hold {MAX_RUNS} runs, each of {MAX_GRADERS} graders. Split this one."
            )
    return list(runs.values())


def _digest(item: dict[str, Any]) -> bytes:
    return hashlib.blake2b(json.dumps(item, sort_keys=True).encode(), digest_size=8).digest()
