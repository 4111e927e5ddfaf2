"""`repetition`: does the answer say the same words over and over?"""

from collections import Counter

from pydantic import Field

from graderstudio.common.wording import count, percent, quote
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerCheck
from graderstudio.engine.results import Score
from graderstudio.engine.tokens import tokenize


class Repetition(AnswerCheck):
    title = "No repetition"
    summary = "The answer doesn't repeat the same phrases, as a model that is stuck does."
    starter = {"pass_threshold": 0.8}

    phrase_length: int = Field(
        3,
        ge=1,
        le=20,
        title="Words in a phrase",
        description="The score is the share of phrases of this length that aren't repeats.",
    )

    def score(self, grading: Grading) -> Score:
        words = tokenize(grading.row.render(self.input))
        # Zipping the words with copies that start 1, 2, ... words later gives every phrase.
        shifted = (words[start:] for start in range(self.phrase_length))
        phrases = Counter(zip(*shifted, strict=False))
        if len(phrases) == phrases.total():
            return Score(1.0, f"No phrase of {count(self.phrase_length, 'word')} is repeated.")
        [(commonest, times)] = phrases.most_common(1)
        distinct_share = len(phrases) / phrases.total()
        reason = (
            f"{percent(1 - distinct_share)} of the answer's phrases are repeats. "
            f"{quote(' '.join(commonest))} appears {times:,} times."
        )
        return Score(distinct_share, reason)
