"""A run, as text for a terminal."""

from collections.abc import Iterator, Sequence

from graderstudio.common.wording import count, percent, quote
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.interop.suite_files import Header
from graderstudio.reports.matching import Match, match
from graderstudio.reports.tallies import Tally, tally
from graderstudio.reports.wins import Wins, wins_of
from graderstudio.runs.models import Run, Suite
from graderstudio.runs.planning import Choice
from graderstudio.runs.scores import ScoreColumn


def ineffective_settings(header: Header, suite: Suite, choices: Sequence[Choice]) -> Iterator[str]:
    """Yield a warning for each setting in a grader file that has no effect.

    Without one, a gate that checks nothing would look like a pass.
    """
    for key in ("pass_threshold", "required_pass_rate"):
        if getattr(header, key) is not None and not suite.aggregator:
            yield (
                f"The suite's {quote(key)} has no effect, as there is no overall score. "
                "Add an “aggregator”, or set it on each grader."
            )
    grader_names = {choice.name for choice in choices}
    for name in sorted(header.mappings.keys() - grader_names):
        yield f"The mapping for {quote(name)} has no effect, as no grader has that name."


def report_lines(
    run: Run, columns: Sequence[ScoreColumn], consensus: Consensus | None
) -> Iterator[str]:
    """Yield the report's lines: each grader's pass rate, wins and agreement with any labels."""
    yield f"Run {run.pk}: {count(run.row_count, 'row')} of {run.dataset}"
    for column in columns:
        yield f"\n{column.entry.name}"
        lines = list(_grader_lines(tally(column)))
        if wins := wins_of(column):
            lines += _win_lines(wins)
        if consensus is not None:
            lines += _agreement_lines(match(column, consensus))
        yield from (f"  {line}" for line in lines)


def _win_lines(wins: Wins) -> Iterator[str]:
    for share in wins.shares:
        yield f"{share.words}: {share.rows:,} ({percent(share.rate.value or 0)})"


def _grader_lines(counts: Tally) -> Iterator[str]:
    rate = counts.rate
    if rate.low is None or rate.high is None:
        yield counts.sentence
    else:
        interval = f"95% interval {counts.percent(rate.low)} to {counts.percent(rate.high)}"
        yield f"{counts.passed:,} passed: {counts.sentence} ({interval})"
    required = counts.entry.required_pass_rate
    if required and counts.meets_requirement is not None:
        outcome = "met" if counts.meets_requirement else "MISSED"
        yield f"Required: {counts.percent(required)}, {outcome}"
    if counts.errors:
        error = counts.entry.results.filter(score=None).earliest("position")
        yield f"First error, on row {error.position}: {error.reason}"


def _agreement_lines(matched: Match) -> Iterator[str]:
    rows = count(matched.n, "labelled row")
    if matched.accuracy and matched.accuracy.value is not None:
        kappa = matched.agreement.kappa.value if matched.agreement else None
        kappa_note = "" if kappa is None else f" (kappa {kappa:.3f})"
        yield f"Agrees with {percent(matched.accuracy.value)} of {rows}{kappa_note}"
    elif matched.spearman.value is not None:
        yield f"Rank correlation with {rows}: {matched.spearman.value:.3f} (Spearman)"
