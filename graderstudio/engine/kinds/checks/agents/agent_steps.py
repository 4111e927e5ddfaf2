"""`agent_steps`: did the agent's steps get anywhere, or go round in circles?"""

import re
from collections import Counter
from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from graderstudio.common.wording import count, percent, quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.agents.traces import AgentCheck, Call
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.tokens import tokenize

MEASURES = {
    "loops": "It doesn't repeat the same call",
    "information_gain": "Each result tells it something new",
    "efficiency": "It takes no more steps than it needs",
}
Measure = Literal["loops", "information_gain", "efficiency"]


class AgentSteps(AgentCheck):
    title = "Agent's steps"
    summary = "The agent doesn't loop, learns something from each tool call, and wastes none."
    starter = {"measure": "loops", "pass_threshold": 0.8}

    measure: Annotated[Measure, Ui(choices=MEASURES)] = Field(title="Score how far")
    needed_steps: Annotated[Template, Ui("source", only_if={"measure": ("efficiency",)})] = Field(
        Template(),
        title="Tool calls that the task needs",
        description="A column or a number. If empty, only repeats with the same result are waste.",
    )

    def score(self, grading: Grading) -> Score:
        calls = self.calls(grading.row)
        if self.measure == "efficiency":
            return _efficiency(calls, self._needed_calls(grading.row))
        if self.measure == "loops":
            return _loops(calls)
        return _information_gain(calls)

    def _needed_calls(self, row: RowView) -> int | None:
        """How many calls the task needs, or None if the row doesn't say."""
        text = row.render(self.needed_steps).strip()
        if text in ("", "null"):
            return None
        if number := re.fullmatch(r"(\d{1,9})(\.0+)?", text):
            return int(number[1])
        message = f"The number of calls needed must be a whole number, not {quote(text)}."
        raise GradingError(ErrorKind.BAD_DATA, message)


def _loops(calls: list[Call]) -> Score:
    """Score the share of the calls that don't repeat an earlier one."""
    counts = Counter(call.signature for call in calls)
    opening = f"The agent made {count(len(calls), 'tool call')}"
    if len(counts) == len(calls):
        return Score(1.0, f"{opening} and repeated none.")
    commonest = max(calls, key=lambda call: counts[call.signature])
    times = counts[commonest.signature]
    reason = f"{opening}, and called {quote(str(commonest))} {times:,} times."
    return Score(len(counts) / len(calls), reason)


def _information_gain(calls: list[Call]) -> Score:
    """Score the mean share of a result's words that are new."""
    if not calls:
        return Score(0.0, "The agent made no tool calls, so it found nothing out.")
    gains = _new_word_shares(calls)
    if not gains:
        message = "This row has tool calls but not their results. Choose the whole conversation."
        raise GradingError(ErrorKind.BAD_DATA, message)
    mean = fmean(gains.values())
    reason = f"On average, {percent(mean)} of the words in a result were new."
    worst_index = min(gains, key=gains.__getitem__)
    worst_gain = gains[worst_index]
    if worst_gain < 1:
        name = quote(calls[worst_index].name)
        reason += f" Call {worst_index + 1}, to {name}, brought the least: {percent(worst_gain)}."
    return Score(mean, reason)


def _new_word_shares(calls: list[Call]) -> dict[int, float]:
    """The share of each result's words that no earlier result had, by the index of its call."""
    seen: set[str] = set()
    shares = {}
    for index, call in enumerate(calls):
        if call.result is not None:
            words = set(tokenize(call.result))
            shares[index] = len(words - seen) / len(words) if words else 0.0
            seen |= words
    return shares


def _efficiency(calls: list[Call], needed: int | None) -> Score:
    """Score the share of the calls that were useful: not a repeat, nor beyond those needed."""
    if not calls:
        if needed:
            return Score(0.0, f"The agent made no tool calls, and the task needs {needed:,}.")
        return Score(1.0, "The agent made no tool calls, so it wasted none.")
    useful = len({(call.signature, call.result) for call in calls})
    reason = (
        f"The agent made {count(len(calls), 'tool call')}, of which {len(calls) - useful:,} "
        "repeated an earlier call with the same result."
    )
    if needed is None:
        return Score(useful / len(calls), reason)
    return Score(min(useful, needed) / len(calls), f"{reason} The task needs {needed:,}.")
