"""A suite's `overall` entry, whose score for a row is worked out from the other entries'."""

from collections import defaultdict
from collections.abc import Sequence

from graderstudio.common.wording import figure, listing
from graderstudio.engine import results
from graderstudio.engine.aggregates import AGGREGATORS
from graderstudio.engine.errors import ErrorKind
from graderstudio.runs.models import Chunk, Entry, Result, Run
from graderstudio.runs.recording import Graded

NAME = "overall"


def overall_results(run: Run, chunk: Chunk) -> list[Graded]:
    """For each of the chunk's rows that every grader has finished."""
    *parts, overall = run.entries
    if not overall.is_overall:
        return []
    span = chunk.positions[0], chunk.positions[-1]
    stored = Result.objects.filter(entry__in=parts, position__range=span).order_by("entry_id")
    scores: dict[int, list[float | None]] = defaultdict(list)
    for position, score in stored.values_list("position", "score"):
        scores[position].append(score)
    return [
        Graded(overall.pk, position, _combine(overall, parts, row))
        for position, row in scores.items()
        if len(row) == len(parts)
    ]


def _combine(overall: Entry, parts: Sequence[Entry], row: Sequence[float | None]) -> results.Result:
    if ungraded := [part.name for part, score in zip(parts, row, strict=True) if score is None]:
        message = f"There is no overall score, as {listing(ungraded)} couldn't grade this row."
        return results.Result.failure(ErrorKind.PART, message)
    scores = [part.normalise(score or 0) for part, score in zip(parts, row, strict=True)]
    aggregator = AGGREGATORS[overall.definition["aggregator"]]
    score = aggregator.combine(scores, [part.weight for part in parts])
    each = listing(
        f"{part.name} {figure(value)}" for part, value in zip(parts, scores, strict=True)
    )
    reason = f"{aggregator.label} of {each}."
    return results.Result.scored(results.Score(score, reason), overall.pass_mark)
