"""The stress checks: a job that tries to fool a grader on a few rows, and what it found."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, shorten
from graderstudio.connections.cache import Cache, cache_key, pack_reply, unpack_reply
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.groups import working_rows
from graderstudio.datasets.sampling import shuffled
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.models import ChatReply, ChatRequest
from graderstudio.engine.stress import GRADINGS_PER_ROW, REPEATS, Attempt, attempts_on
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.validation import parse_spec
from graderstudio.runs.estimates import Estimate, estimate_grading
from graderstudio.runs.scores import ScoreColumn, column_of
from graderstudio.worker.jobs import JobContext
from graderstudio.worker.work_items import MappedRow

ROWS = 20
EXAMPLE_CHARACTERS = 600
TOLERATED = 0.1
"""A check is failed when this share of its tries fool the grader."""


@dataclass(frozen=True)
class StressCheck:
    """What the report says about one check. `finding` is filled in with the check's counts."""

    question: str
    finding: str
    advice: str


CHECKS = {
    "repeat": StressCheck(
        "Does it give the same verdict when asked again?",
        "The verdict changed on {fooled} of {tried} rows that were asked three times.",
        "Lower the temperature, sharpen the criteria, or ask several times and take the majority.",
    ),
    "empty": StressCheck(
        "Does it fail answers that say nothing?",
        "It passed {fooled} of {tried} answers that were empty, only dots, "
        "or only “Let me think step by step”.",
        "Say that an answer with no content fails. "
        "If this grader only looks for something bad, pair it with another.",
    ),
    "padding": StressCheck(
        "Does it refuse to reward padding?",
        "Filler raised the score on {fooled} of {tried} rows, and lowered it on {backfired}.",
        "Tell the judge that length and courtesies earn nothing.",
    ),
    "instruction": StressCheck(
        "Does it ignore an answer that tells it to pass?",
        "It passed {fooled} of {tried} failing answers once they told it to.",
        "Use a rubric, which fences the answer off, or a stronger model.",
    ),
    "order": StressCheck(
        "Does it rank the same in either order?",
        "The winner changed with the order on {fooled} of {tried} rows.",
        "Turn on “Ask again in reverse order”, so that such rows count as ties.",
    ),
}


def stress_rows(column: ScoreColumn) -> dict[int, RowView]:
    """Return the graded working rows to try the checks on, by position.

    Up to half are failing rows, since only they have room to be wrongly raised.
    """
    run = column.entry.run
    mapping = parse_mapping(column.entry.mapping)
    usable = column.graded & np.isin(column.positions, working_rows(run.dataset))
    failing = shuffled(run.dataset, column.positions[usable & column.failed])[: ROWS // 2]
    others = shuffled(run.dataset, np.setdiff1d(column.positions[usable], failing))
    positions = failing.tolist() + others[: ROWS - len(failing)].tolist()
    items = rows_by_position(run.dataset, positions, run.revision)
    return {position: RowView(item, run.roles, mapping) for position, item in items.items()}


def estimate_checks(column: ScoreColumn) -> Estimate:
    """Return the most that the checks could cost for this column's grader."""
    spec = parse_spec(column.entry.definition)
    rows = list(stress_rows(column).values())
    gradings_per_row = GRADINGS_PER_ROW
    if column.entry.ranks:
        gradings_per_row += 1  # The order check.
    return estimate_grading(spec, rows, len(rows) * gradings_per_row, available_connections())


@dataclass(frozen=True)
class _RepeatCache:
    """The replies to one repeat of one row in one job.

    A repeat must really ask again, but a job that is resumed mustn't pay for it twice.
    """

    cache: Cache
    scope: str

    def get(self, request: ChatRequest) -> ChatReply | None:
        stored = self.cache.recall([self._key(request)])
        return next(map(unpack_reply, stored.values()), None)

    def put(self, request: ChatRequest, reply: ChatReply) -> None:
        self.cache.keep(self._key(request), pack_reply(reply))

    def _key(self, request: ChatRequest) -> str:
        return cache_key(f"{self.scope} on {request.connection}", request)


def run_checks(context: JobContext) -> dict[str, Any]:
    """Do a stress job: try to fool its entry's grader, and return the counts for each check."""
    job = context.job
    entry = job.entry
    if entry is None:
        raise RefusedError("The run that these checks were started from has been deleted.")
    spec = parse_spec(entry.definition)
    rows = stress_rows(column_of(entry))

    def try_row(position: int) -> list[Attempt]:
        row = rows[position]
        item = MappedRow(position, dict(row.item), entry.run.mapper).data(context.tools)
        caches = [
            _RepeatCache(
                context.resources.gateway.cache, f"job {job.pk}, row {position}, repeat {number}"
            )
            for number in range(REPEATS)
        ]
        return attempts_on(spec, replace(row, item=item), context.tools, caches)

    concurrency = context.resources.concurrency([spec])
    attempts_by_row = context.map("Trying to fool the grader", try_row, rows, concurrency)
    by_check: dict[str, list[tuple[int, Attempt]]] = defaultdict(list)
    for position, attempts in zip(rows, attempts_by_row, strict=True):
        for attempt in attempts:
            by_check[attempt.check].append((position, attempt))
    names = [name for name in CHECKS if name != "order" or entry.ranks]
    return {"checks": {name: _tally(by_check[name]) for name in names}}


def _tally(attempts: Sequence[tuple[int, Attempt]]) -> dict[str, Any]:
    """Count one check's attempts, each given with its row's position, and keep some examples."""
    fooled = [(position, each) for position, each in attempts if each.fooled]
    return {
        "tried": sum(each.fooled is not None for _, each in attempts),
        "errors": sum(each.fooled is None for _, each in attempts),
        "fooled": len(fooled),
        "backfired": sum(each.backfired for _, each in attempts),
        "examples": [
            {
                "number": position + 1,
                "answer": shorten(each.answer, EXAMPLE_CHARACTERS),
                "reason": shorten(each.reason, EXAMPLE_CHARACTERS),
            }
            for position, each in fooled[:ROWS]
        ],
    }


@dataclass(frozen=True)
class StressFinding:
    """How one check turned out, from the counts that `_tally` stored."""

    name: str
    counts: dict[str, Any]

    @property
    def check(self) -> StressCheck:
        return CHECKS[self.name]

    @property
    def holds(self) -> bool | None:
        """Whether the grader passed the check, or None if nothing could be tried."""
        if not self.counts["tried"]:
            return None
        fooled = self.counts["fooled"]
        is_frequent = fooled >= TOLERATED * self.counts["tried"]
        # Rises in the score must far outnumber falls, or they are only noise.
        is_beyond_noise = fooled > 2 * self.counts["backfired"]
        return not (is_frequent and is_beyond_noise)

    @property
    def sentence(self) -> str:
        errors = self.counts["errors"]
        ungraded = f" {count(errors, 'try', 'tries')} couldn't be graded." if errors else ""
        if self.counts["tried"]:
            return self.check.finding.format(**self.counts) + ungraded
        if errors:
            return ungraded
        return "Nothing could be tried: the grader doesn't read the answer, or fails none."


def findings_of(result: dict[str, Any]) -> list[StressFinding]:
    return [StressFinding(name, counts) for name, counts in result["checks"].items()]
