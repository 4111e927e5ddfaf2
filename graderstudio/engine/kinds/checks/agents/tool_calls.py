"""`tool_calls`: did the agent make the expected tool calls?"""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Annotated, Literal

from pydantic import Field
from rapidfuzz.distance import LCSseq

from graderstudio.common.wording import count
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.agents.traces import AgentCheck, Call, read_calls
from graderstudio.engine.kinds.checks.base import EXPECTED, some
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
        texts = self.references(grading.row)
        options = [read_calls(text, "the expected calls") for text in texts]
        made = self.calls(grading.row)
        scores = (self._compare(made, wanted) for wanted in in_time(options))
        return max(scores, key=lambda score: score.value)

    def _compare(self, made: list[Call], wanted: list[Call]) -> Score:
        if not made and not wanted:
            return Score(1.0, "No tool call was expected, and the agent made none.")
        key = self._key(wanted)
        missing, extra = _left_over(wanted, made, key), _left_over(made, wanted, key)
        matched = len(wanted) - len(missing)
        sentences = [f"The agent made {matched:,} of {count(len(wanted), 'expected call')}."]
        sentences += [f"Missing: {some(missing)}."] if missing else []
        sentences += [f"Not expected: {some(extra)}."] if extra else []
        if self.measure == "sequence" and (ordered := _in_order(made, wanted, key)) < matched:
            sentences.append(f"It made {count(matched - ordered, 'call')} out of order.")
            matched = ordered
        return Score(self._share(matched, len(made), len(wanted)), " ".join(sentences))

    def _key(self, wanted: list[Call]) -> Key:
        by_name = {call.name for call in wanted if call.arguments is None}
        if not self.check_arguments:
            return lambda call: call.name
        return lambda call: call.name if call.name in by_name else call.signature

    def _share(self, matched: int, made: int, wanted: int) -> float:
        if self.measure == "recall":
            return matched / wanted if wanted else 1.0
        if self.measure == "precision":
            return matched / made if made else 0.0
        if self.measure == "sequence":
            return matched / max(made, wanted)
        return 2 * matched / (made + wanted)


def _left_over(calls: list[Call], others: list[Call], key: Key) -> list[str]:
    """The calls without a partner, where each of the others partners only one."""
    partners = Counter(map(key, others))
    left = []
    for call in calls:
        partners[identity := key(call)] -= 1
        if partners[identity] < 0:
            left.append(str(call))
    return left


def _in_order(made: list[Call], wanted: list[Call], key: Key) -> int:
    ours, theirs = list(map(key, made)), list(map(key, wanted))
    require_alignable(ours, theirs)
    return LCSseq.similarity(ours, theirs)
