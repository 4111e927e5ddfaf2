"""`tool_calls`: did the agent make the expected tool calls?"""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Annotated, Literal

from pydantic import Field
from rapidfuzz.distance import LCSseq

from graderstudio.common.wording import count
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.agents.traces import AgentCheck, Call, read_calls
from graderstudio.engine.kinds.checks.base import EXPECTED, quote_some
from graderstudio.engine.kinds.checks.limits import in_time, require_alignable
from graderstudio.engine.kinds.references import Comparison
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.templating.templates import Template

MEASURES = {
    "f1": "No call is missing and none is extra (F1)",
    "recall": "The expected calls were made (recall)",
    "precision": "The calls made were expected (precision)",
    "sequence": "The expected calls were made in order",
}

Key = Callable[[Call], Hashable]
"""Two calls match if their keys are equal."""


class ToolCalls(AgentCheck, Comparison):
    title = "Expected tool calls"
    summary = "The agent called the tools that it should have, with the right arguments."
    starter = {"pass_threshold": 1}

    reference: Annotated[Template, Ui("source")] = Field(
        EXPECTED,
        title="The calls it should make",
        description="A list of calls in JSON, or just the tools' names with commas between them.",
    )
    measure: Annotated[Literal["f1", "recall", "precision", "sequence"], Ui(choices=MEASURES)] = (
        Field("f1", title="Score how far")
    )
    check_arguments: bool = Field(
        True,
        title="Arguments must match too",
        description="A tool that is expected by its name alone may have any arguments.",
    )

    def score(self, grading: Grading) -> Score:
        references = self.references(grading.row)
        alternatives = [read_calls(text, "the expected calls") for text in references]
        made = self.calls(grading.row)
        scores = (self._compare(made, expected) for expected in in_time(alternatives))
        return max(scores, key=lambda score: score.value)

    def _compare(self, made: list[Call], expected: list[Call]) -> Score:
        if not made and not expected:
            return Score(1.0, "No tool call was expected, and the agent made none.")
        key = self._key(expected)
        missing = _unmatched(expected, made, key)
        extra = _unmatched(made, expected, key)
        matched = len(expected) - len(missing)

        reason = f"The agent made {matched:,} of {count(len(expected), 'expected call')}."
        if missing:
            reason += f" Missing: {quote_some(missing)}."
        if extra:
            reason += f" Not expected: {quote_some(extra)}."
        if self.measure == "sequence":
            in_order = _count_in_order(made, expected, key)
            if in_order < matched:
                reason += f" It made {count(matched - in_order, 'call')} out of order."
                matched = in_order
        return Score(self._share(matched, len(made), len(expected)), reason)

    def _key(self, expected: list[Call]) -> Key:
        if not self.check_arguments:
            return lambda call: call.name
        expected_by_name = {call.name for call in expected if call.arguments is None}
        return lambda call: call.name if call.name in expected_by_name else call.signature

    def _share(self, matched: int, made: int, expected: int) -> float:
        if self.measure == "recall":
            return matched / expected if expected else 1.0
        if self.measure == "precision":
            return matched / made if made else 0.0
        if self.measure == "sequence":
            return matched / max(made, expected)
        return 2 * matched / (made + expected)


def _unmatched(calls: list[Call], others: list[Call], key: Key) -> list[str]:
    """Describe the calls with no match among the others, each of which can match only once."""
    available = Counter(map(key, others))
    unmatched = []
    for call in calls:
        call_key = key(call)
        available[call_key] -= 1
        if available[call_key] < 0:
            unmatched.append(str(call))
    return unmatched


def _count_in_order(made: list[Call], expected: list[Call], key: Key) -> int:
    """The length of the longest common subsequence of the two lists."""
    made_keys = list(map(key, made))
    expected_keys = list(map(key, expected))
    require_alignable(made_keys, expected_keys)
    return LCSseq.similarity(made_keys, expected_keys)
