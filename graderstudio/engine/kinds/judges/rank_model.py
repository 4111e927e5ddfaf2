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
        return super().models * (2 if self.both_orders else 1)

    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        return self._prompt(row, self.candidates)

    def _prompt(self, row: RowView, candidates: Sequence[Template]) -> list[PromptMessage]:
        tag = fence_tag(candidates, row)
        shown = [
            p for n, text in enumerate(candidates, 1) for p in fenced(f"Candidate {n}", text, tag)
        ]
        request = (
            f"\n{fence_rule(tag)} Give a short reason, then the rank: each candidate's place, in "
            "the order shown, where 1 is the best. The rank [2, 1] says that candidate 2 is better."
        )
        listed = PromptMessage.model_construct(role="user", content=Template.of([*shown, request]))
        return [*self.input, listed]

    def reply_format(self) -> tuple[Mapping[str, Any], str]:
        rank = {"type": "array", "items": {"type": "integer"}}
        hint = 'Reply with one JSON object: {"reason": "...", "rank": [...]}.'
        return object_schema({"reason": {"type": "string"}, "rank": rank}), hint

    def judge(self, grading: Grading, request: ChatRequest) -> Score:
        read = partial(rankings.read_ranking, count=len(self.candidates))
        places, reason = grading.ask(request, read)
        orders = [places]
        if self.both_orders:
            messages = [
                m.render(grading.row) for m in self._prompt(grading.row, self.candidates[::-1])
            ]
            orders.append(grading.ask(replace(request, messages=messages), read)[0][::-1])
        outcomes = {rankings.outcome_of(order) for order in orders}
        outcome = outcomes.pop() if len(outcomes) == 1 else rankings.FLIP
        score = fmean(map(rankings.first_candidates_score, orders))
        if outcome == rankings.FLIP and len(places) == 2:
            score = 0.5
        legend = " (To the judge, A was candidate 1.)" if reason else ""
        details = {"outcome": outcome, "orders": orders}
        return Score(score, f"{rankings.spell_outcome(outcome)}. {reason}{legend}".strip(), details)

    def tally(self, votes: Sequence[Vote]) -> Score:
        """The commonest outcome wins. If two are as common as each other, it is a tie."""
        (outcome, most), *others = Counter(v.score.details["outcome"] for v in votes).most_common()
        if others and others[0][1] == most:
            outcome = rankings.TIE
        agreeing = [vote.score.value for vote in votes if vote.score.details["outcome"] == outcome]
        undecided = 0.5 if len(self.candidates) == 2 else fmean(vote.score.value for vote in votes)
        reason = f"{rankings.spell_outcome(outcome)}, from {len(votes)} verdicts."
        details = {"outcome": outcome, "parts": parts_of(votes)}
        return Score(fmean(agreeing) if agreeing else undecided, reason, details)
