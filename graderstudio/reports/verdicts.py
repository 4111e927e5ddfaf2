"""One verdict for a run, from the pass rates that it requires."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from graderstudio.common.wording import count, listing, percent
from graderstudio.reports.tallies import Tally
from graderstudio.runs.models import Run


@dataclass(frozen=True)
class RunVerdict:
    outcome: Literal["pass", "fail", "incomplete"]
    sentence: str


def run_verdict(run: Run, tallies: Sequence[Tally]) -> RunVerdict | None:
    """Return the run's verdict, or None if it requires no pass rate.

    With rows still to grade it is incomplete, even if a rate has been missed so far.
    """
    required = [each for each in tallies if each.entry.required_pass_rate is not None]
    if not required:
        return None
    if ungraded := max(each.not_graded for each in tallies):
        return RunVerdict("incomplete", f"{count(ungraded, 'row')} must still be graded.")
    if missed := [each for each in required if not each.meets_requirement]:
        return RunVerdict("fail", " ".join(_shortfall(run, each) for each in missed))
    reached = listing(f"{each.entry.title} {percent(each.rate.value or 0)}" for each in required)
    return RunVerdict("pass", f"Every required pass rate is met: {reached}.")


def _shortfall(run: Run, tally: Tally) -> str:
    reached = f"passes {tally.percent(tally.rate.value)} of rows"
    if run.uses_lower_bound:
        reached += f", which could be as low as {tally.percent(tally.rate.low)}"
    required = tally.percent(tally.entry.required_pass_rate)
    return f"{tally.entry.title} {reached}, and {required} is required."
