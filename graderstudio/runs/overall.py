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
    """The overall result of each of the chunk's rows that every grader has finished.

    Empty if the run has no overall entry.
    """
    *parts, overall = run.entries
    if not overall.is_overall:
        return []
    span = (chunk.positions[0], chunk.positions[-1])
    stored = Result.objects.filter(entry__in=parts, position__range=span).order_by("entry_id")
    scores_by_position: dict[int, list[float | None]] = defaultdict(list)
    for position, score in stored.values_list("position", "score"):
        scores_by_position[position].append(score)
    return [
        Graded(overall.pk, position, _combine(overall, parts, scores))
        for position, scores in scores_by_position.items()
        if len(scores) == len(parts)
    ]


def _combine(
    overall: Entry, parts: Sequence[Entry], scores: Sequence[float | None]
) -> results.Result:
    """Aggregate one row's scores, which are in the order of `parts`."""
    ungraded = [part.name for part, score in zip(parts, scores, strict=True) if score is None]
    if ungraded:
        message = f"There is no overall score, as {listing(ungraded)} couldn't grade this row."
        return results.Result.failure(ErrorKind.PART, message)
    normalised = [part.normalise(score or 0) for part, score in zip(parts, scores, strict=True)]
    aggregator = AGGREGATORS[overall.definition["aggregator"]]
    combined = aggregator.combine(normalised, [part.weight for part in parts])
    named_scores = listing(
        f"{part.name} {figure(score)}" for part, score in zip(parts, normalised, strict=True)
    )
    reason = f"{aggregator.label} of {named_scores}."
    return results.Result.scored(results.Score(combined, reason), overall.pass_mark)
