"""Writes from a label the reply that a judge should have given, and a grader that rewards it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Question
from graderstudio.engine.kinds.judges.base import Judge
from graderstudio.engine.kinds.judges.label_model import LabelModel
from graderstudio.engine.kinds.judges.llm_judge import SCALES, LlmJudge
from graderstudio.engine.kinds.judges.rank_model import RankModel
from graderstudio.engine.kinds.judges.rubric import Rubric
from graderstudio.engine.kinds.judges.score_model import ScoreModel
from graderstudio.formats.tables.labels import LabelKind

_RANKS = {1.0: [1, 2], 0.0: [2, 1], 0.5: [1, 1]}
_REWARD = """import json


def grade(sample, item):
    try:
        verdict = json.loads(sample["output_text"]){key}
        return {reward}
    except (KeyError, TypeError, ValueError):
        return 0.0
"""


@dataclass(frozen=True)
class Replies:
    """Writes one judge's replies to one question's labels."""

    judge: Judge
    verdict: Callable[[float], Any]
    """Turns a label into the judge's verdict."""
    span: float = 0
    """For verdicts that are numbers, how far apart the ends are."""

    def reply(self, label: float, note: str) -> str:
        """Return the text of the right reply, with the reviewer's note as its reason."""
        verdict = self.verdict(label)
        schema, _ = self.judge.reply_format()
        if schema is None:
            return json.dumps(verdict)
        steps = [{"description": note, "conclusion": str(verdict)}] if note else []
        values = {"reason": note, "steps": steps, "result": verdict, "rank": verdict}
        return json.dumps({key: values[key] for key in schema["properties"]}, ensure_ascii=False)

    def reward(self) -> dict[str, Any]:
        """Return a grader that gives 1 for the right verdict, and less for a number near it."""
        schema, _ = self.judge.reply_format()
        key = ""
        if schema:
            verdict_field = list(schema["properties"])[-1]
            key = f'["{verdict_field}"]'
        if self.span:
            reward = f'max(0.0, 1 - abs(float(verdict) - float(item["verdict"])) / {self.span:g})'
        else:
            reward = 'float(verdict == item["verdict"])'
        source = _REWARD.format(key=key, reward=reward)
        return {"type": "python", "name": "Agrees with the label", "source": source}

    def response_format(self) -> dict[str, Any] | None:
        schema, _ = self.judge.reply_format()
        named = {"name": "verdict", "strict": True, "schema": schema}
        return {"type": "json_schema", "json_schema": named} if schema else None


def replies_of(judge: Judge, question: Question) -> Replies:
    """Return a judge's replies. Raises `RefusedError` if a label doesn't say what they are."""
    ranks_two = isinstance(judge, RankModel) and len(judge.candidates) == 2
    if question.kind == LabelKind.PAIR:
        if not ranks_two:
            raise RefusedError("These labels compare two answers, so choose a judge that does too.")
        return Replies(judge, _RANKS.__getitem__)
    if isinstance(judge, Rubric):
        return _of_rubric(judge, question)
    if isinstance(judge, LabelModel):
        verdicts = {label: label in judge.passing_labels for label in judge.labels}
        return _of_words(judge, question, verdicts)
    if isinstance(judge, ScoreModel):
        low, high = judge.score_range
        to_score = partial(_rounded_score, question, low, high, 2)
        return Replies(judge, to_score, span=high - low)
    if isinstance(judge, LlmJudge) and judge.config.score_parser in SCALES:
        low, high = SCALES[judge.config.score_parser]
        digits = 2 if high == 1 else None
        to_score = partial(_rounded_score, question, low, high, digits)
        return Replies(judge, to_score, span=high)
    if isinstance(judge, RankModel):
        raise RefusedError("This judge compares answers, and these labels are each about one.")
    raise RefusedError("This judge's reply has a form of its own, which a label can't fill in.")


def _of_rubric(rubric: Rubric, question: Question) -> Replies:
    if len(rubric.criteria) > 1:
        raise RefusedError(
            "This rubric has several criteria, and one label doesn't say how each was met. "
            "Choose a rubric with one criterion."
        )
    if rubric.scale == "one_to_five":
        return Replies(rubric, partial(_one_to_five, question), span=4)
    if rubric.scale == "pass_fail":
        return _of_words(rubric, question, dict(zip(rubric.words, (True, False), strict=True)))
    return _of_words(rubric, question, {level.label: bool(level.passes) for level in rubric.levels})


def _of_words(judge: Judge, question: Question, passes: dict[str, bool]) -> Replies:
    """Return the replies of a judge whose verdicts are words. `passes` says which words pass."""
    if question.kind == LabelKind.SCALE:
        raise RefusedError("These labels are scores, so choose a judge that gives a score.")
    if sorted(passes.values()) != [False, True]:
        raise RefusedError(
            "A label of pass or fail doesn't say which of this judge's verdicts is right. "
            "Choose a judge with one verdict that passes and one that fails."
        )
    words = {float(is_pass): word for word, is_pass in passes.items()}
    return Replies(judge, words.__getitem__)


def _rounded_score(
    question: Question, low: float, high: float, digits: int | None, label: float
) -> float:
    return round(_on_judges_scale(label, question, low, high), digits)


def _one_to_five(question: Question, label: float) -> str:
    # Halves go up, which `round` wouldn't always do.
    return str(int(_on_judges_scale(label, question, 1, 5) + 0.5))


def _on_judges_scale(label: float, question: Question, low: float, high: float) -> float:
    """Return a label as a score from `low` to `high`.

    Labels that fill most of that range are taken to be on it already. Others are stretched to it.
    """
    fits = low <= question.low and question.high <= high
    span = question.high - question.low
    if question.kind == LabelKind.SCALE and fits and span > (high - low) / 2:
        return label
    return low + (label - question.low) / span * (high - low)
