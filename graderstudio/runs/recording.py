"""Stores results and usage.

Writing a result twice changes nothing, so a chunk can safely be graded again.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.db import transaction

from graderstudio.common.storable import storable_text
from graderstudio.connections.prices import Tokens
from graderstudio.db.bulk import insert_many
from graderstudio.db.fields import dump_json
from graderstudio.engine import results
from graderstudio.runs.costs import NO_MODEL
from graderstudio.runs.models import Job, Result, Run, Usage

_RESULT_COLUMNS = [
    "entry_id",
    "position",
    "score",
    "passed",
    "outcome",
    "reason",
    "error_kind",
    "details",
]
_TOKENS = ["prompt_tokens", "completion_tokens", "cached_tokens"]
_COUNTERS = ["calls", "cache_hits", *_TOKENS, "seconds"]
_ADD_TO_COUNTERS = ", ".join(
    f"{name} = {Usage._meta.db_table}.{name} + excluded.{name}" for name in _COUNTERS
)
MAX_NOTES = 20
MAX_MODEL_NAME = 200


class Graded(NamedTuple):
    """One entry's result for one row, and how long it took."""

    entry_id: int
    position: int
    result: results.Result
    seconds: float = 0


def record(run: Run, batch: Sequence[Graded]) -> None:
    """Store a batch of results, with the usage and the providers' notes of their calls."""
    rows = [_result_values(entry_id, position, result) for entry_id, position, result, _ in batch]
    insert_many(Result, _RESULT_COLUMNS, rows)
    calls = list(_answered_calls(batch))
    _add_entry_usage(batch, calls)
    _add_notes(run, [note for _, call in calls for note in call["notes"]])


def record_job_usage(job: Job, spent: Sequence[Tokens]) -> None:
    """Add to what a job has used. Nothing is stored if it was deleted while it ran."""
    if not spent:
        return
    rows = []
    for each in spent:
        model = storable_text(each.model)[:MAX_MODEL_NAME]
        counters = dict.fromkeys(_COUNTERS, 0.0) | {
            "calls": each.calls,
            "prompt_tokens": each.prompt,
            "completion_tokens": each.completion,
            "cached_tokens": each.cached,
        }
        rows.append((job.pk, model, *counters.values()))
    with transaction.atomic():
        if Job.objects.select_for_update(no_key=True).filter(pk=job.pk).exists():
            _add_to_usage("job_id", rows)


def _result_values(entry_id: int, position: int, result: results.Result) -> tuple[Any, ...]:
    """Return a result's values, in the order of `_RESULT_COLUMNS`."""
    reason = storable_text(result.error or result.reason)
    details = dump_json(result.details) if result.details else "{}"
    verdict = result.score, result.passed, result.outcome
    return entry_id, position, *verdict, reason, result.error_kind or "", details


def _answered_calls(batch: Sequence[Graded]) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each model call that got a reply, with its entry's id."""
    for entry_id, _, result, _ in batch:
        for call in result.details.get("calls", ()):
            if "reply" in call:
                yield entry_id, call


def _add_entry_usage(batch: Sequence[Graded], calls: list[tuple[int, dict[str, Any]]]) -> None:
    totals: dict[tuple[int, str], dict[str, float]] = defaultdict(
        lambda: dict.fromkeys(_COUNTERS, 0)
    )
    for graded in batch:
        totals[graded.entry_id, NO_MODEL]["seconds"] += graded.seconds
    for entry_id, call in calls:
        counters = totals[entry_id, call["model"][:MAX_MODEL_NAME]]
        if call["from_cache"]:
            counters["cache_hits"] += 1
            continue
        counters["calls"] += 1
        for name, tokens in (call["usage"] or {}).items():
            counters[name] += tokens
    # In one order, or two workers could each hold a row that the other waits for.
    rows = [(*key, *totals[key].values()) for key in sorted(totals)]
    _add_to_usage("entry_id", rows)


def _add_to_usage(owner: str, rows: Sequence[Sequence[Any]]) -> None:
    """Add to the stored counters. A row holds the `owner` column, the model and `_COUNTERS`."""
    on_conflict = f"({owner}, model) DO UPDATE SET {_ADD_TO_COUNTERS}"
    insert_many(Usage, [owner, "model", *_COUNTERS], rows, on_conflict=on_conflict)


def _add_notes(run: Run, notes: list[str]) -> None:
    """Add the notes that the run doesn't have yet, up to `MAX_NOTES`."""
    if len(run.notes) < MAX_NOTES and not set(notes) <= set(run.notes):
        run.refresh_from_db(fields=["notes"])
        run.notes = list(dict.fromkeys([*run.notes, *notes]))[:MAX_NOTES]
        run.save(update_fields=["notes"])
