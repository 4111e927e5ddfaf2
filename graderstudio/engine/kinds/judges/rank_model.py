"""`rank_model`: a model puts two or more candidate answers in order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Annotated, Any, Literal

from pydantic import Field

from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.judges import rankings
from graderstudio.engine.kinds.judges.base import Judge, object_schema
from graderstudio.engine.kinds.judges.votes import Vote, parts_of
from graderstudio.engine.models import ChatRequest
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.templating.fences import fence_rule, fence_tag, fenced
from graderstudio.engine.templating.messages import Prompt, PromptMessage
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template


class RankModel(Judge):
    title = "Which is better"
    summary = "A model reads two or more answers to one question and puts them in order."
    starter = {
        "input": [{"role": "user", "content": "Which candidate answers this best?\n\n{{ input }}"}],
        "candidates": ["{{ sample.output_text }}", "{{ expected }}"],
        "both_orders": True,
    }

    input: Prompt
    candidates: Annotated[list[Template], Ui("sources", noun="candidate")] = Field(
        title="Candidates", description="Reported as A, B and so on.", min_length=2, max_length=26
    )
    both_orders: bool = Field(
        False,
        title="Ask again in reverse order",
        description="Judges often favour whichever comes first. A changed verdict counts as a tie.",
    )
    pass_threshold: Annotated[float | None, Ui("hidden")] = None
    combine: Annotated[Literal["majority"] | None, Ui("hidden")] = None

    @property
    def ranks(self) -> bool:
        return True

    @property
    def models(self) -> list[tuple[str, str]]:
        calls_per_verdict = 2 if self.both_orders else 1
        return super().models * calls_per_verdict

    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        return self._prompt(row, self.candidates)

    def _prompt(self, row: RowView, candidates: Sequence[Template]) -> list[PromptMessage]:
        tag = fence_tag(candidates, row)
        parts = []
        for number, candidate in enumerate(candidates, 1):
            parts += fenced(f"Candidate {number}", candidate, tag)
        parts.append(
            f"\n{fence_rule(tag)} Give a short reason, then the rank: each candidate's place, in "
            "the order shown, where 1 is the best. The rank [2, 1] says that candidate 2 is better."
        )
        last_message = PromptMessage.model_construct(role="user", content=Template.of(parts))
        return [*self.input, last_message]

    def reply_format(self) -> tuple[Mapping[str, Any], str]:
        rank = {"type": "array", "items": {"type": "integer"}}
        hint = 'Reply with one JSON object: {"reason": "...", "rank": [...]}.'
        return object_schema({"reason": {"type": "string"}, "rank": rank}), hint

    def judge(self, grading: Grading, request: ChatRequest) -> Score:
        read = partial(rankings.read_ranking, count=len(self.candidates))
        places, judges_reason = grading.ask(request, read)
        orders = [places]
        if self.both_orders:
            reversed_prompt = self._prompt(grading.row, self.candidates[::-1])
            messages = [message.render(grading.row) for message in reversed_prompt]
            reversed_places, _ = grading.ask(replace(request, messages=messages), read)
            orders.append(reversed_places[::-1])

        outcomes = {rankings.outcome_of(order) for order in orders}
        outcome = outcomes.pop() if len(outcomes) == 1 else rankings.FLIP
        if outcome == rankings.FLIP and len(places) == 2:
            score = 0.5
        else:
            score = fmean(map(rankings.first_candidates_score, orders))

        reason = f"{rankings.spell_outcome(outcome)}."
        if judges_reason:
            reason += f" {judges_reason} (To the judge, A was candidate 1.)"
        return Score(score, reason, {"outcome": outcome, "orders": orders})

    def tally(self, votes: Sequence[Vote]) -> Score:
        """Take the commonest outcome. If two are as common as each other, it is a tie."""
        counts = Counter(vote.score.details["outcome"] for vote in votes)
        top_count = max(counts.values())
        commonest = [outcome for outcome, count in counts.items() if count == top_count]
        outcome = commonest[0] if len(commonest) == 1 else rankings.TIE

        agreeing = [vote.score.value for vote in votes if vote.score.details["outcome"] == outcome]
        if agreeing:
            score = fmean(agreeing)
        elif len(self.candidates) == 2:
            score = 0.5
        else:
            score = fmean(vote.score.value for vote in votes)
        reason = f"{rankings.spell_outcome(outcome)}, from {len(votes)} verdicts."
        return Score(score, reason, {"outcome": outcome, "parts": parts_of(votes)})
