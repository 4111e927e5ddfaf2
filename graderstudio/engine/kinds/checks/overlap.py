"""`overlap`: how much of its wording does the answer share with the expected text?"""

from collections import Counter
from typing import Annotated, Literal

from pydantic import Field
from rapidfuzz.distance import Levenshtein

from graderstudio.common.wording import count, percent, quote
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerComparison, quote_some
from graderstudio.engine.kinds.checks.limits import require_alignable
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.tokens import tokenize

MEASURES = {
    "word_overlap": "Share of the expected words that appear (word overlap)",
    "token_f1": "Shared words, marked down for extra ones (token F1)",
    "jaccard": "Shared words out of all the words in both (Jaccard)",
    "edit_distance": "Characters that need no correction (edit distance)",
    "chrf": "Shared runs of letters, for translations (chrF)",
}
Measure = Literal["word_overlap", "token_f1", "jaccard", "edit_distance", "chrf"]


class Overlap(AnswerComparison):
    title = "Shared words or letters"
    summary = "The answer uses the same words, or nearly the same spelling, as the expected text."
    starter = {"measure": "token_f1", "pass_threshold": 0.5}

    measure: Annotated[Measure, Ui(choices=MEASURES)] = Field(
        title="Compare by", description="1 means that everything is shared, and 0 nothing."
    )

    def score(self, grading: Grading) -> Score:
        return self.best_score(grading.row, _COMPARISONS[self.measure])


def _words(text: str) -> list[str]:
    """A text's words. One without any, such as an emoji, is split on spaces to match itself."""
    return tokenize(text) or text.split()


def _word_overlap(answer: str, reference: str) -> Score:
    answer_words = set(_words(answer))
    expected_words = dict.fromkeys(_words(reference))  # Each once, in order.
    missing = [word for word in expected_words if word not in answer_words]
    found = len(expected_words) - len(missing)
    reason = f"The answer has {found:,} of {count(len(expected_words), 'expected word')}."
    if missing:
        reason += f" It lacks {quote_some(missing)}."
    return Score(found / len(expected_words), reason)


def _token_f1(answer: str, reference: str) -> Score:
    answer_words = Counter(_words(answer))
    expected_words = Counter(_words(reference))
    shared = (answer_words & expected_words).total()
    reason = (
        f"The answer shares {shared:,} of its {count(answer_words.total(), 'word')} "
        f"with the {expected_words.total():,} of {quote(reference)}."
    )
    return Score(2 * shared / (answer_words.total() + expected_words.total()), reason)


def _jaccard(answer: str, reference: str) -> Score:
    answer_words = set(_words(answer))
    expected_words = set(_words(reference))
    shared = len(answer_words & expected_words)
    total = len(answer_words | expected_words)
    reason = f"The answer and {quote(reference)} share {shared:,} of {count(total, 'word')}."
    return Score(shared / total, reason)


def _edit_distance(answer: str, reference: str) -> Score:
    require_alignable(answer, reference)
    edits = Levenshtein.distance(answer, reference)
    longest = max(len(answer), len(reference))
    reason = f"It takes {count(edits, 'edit')} to turn the answer into {quote(reference)}."
    return Score((longest - edits) / longest, reason)


def _chrf(answer: str, reference: str) -> Score:
    from sacrebleu.metrics.chrf import CHRF

    share = CHRF().sentence_score(answer, [reference]).score / 100
    reason = f"By runs of letters, the answer is {percent(share)} like {quote(reference)}."
    return Score(share, reason)


_COMPARISONS = {
    "word_overlap": _word_overlap,
    "token_f1": _token_f1,
    "jaccard": _jaccard,
    "edit_distance": _edit_distance,
    "chrf": _chrf,
}
