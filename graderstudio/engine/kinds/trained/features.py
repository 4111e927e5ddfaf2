"""The named measurements of an answer that a trained grader weighs.

Saved graders depend on each name keeping its value. To improve a feature, add one with a new name.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

from graderstudio.engine.kinds.similarity.meaning import cosine
from graderstudio.engine.models import Embedding
from graderstudio.engine.tokens import tokenize

MAX_CHARACTERS = 20_000
MAX_SPELLING_CHARACTERS = 500
"""How much of each text is compared letter by letter, which is slow on long texts."""

SOURCES = {
    "reference": "the expected answer",
    "question": "the question",
    "background": "the background",
}
"""The texts that an answer can be compared with, and what a person would call each."""

_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_NEGATION = re.compile(
    r"n['’]t\b|[不没沒無无]|ない|ません|않|없|ไม่|नहीं|\b(?:no|not|never|none|nothing|neither|nor|cannot"
    r"|nicht|kein\w*|nie|pas|jamais|aucun\w*|non|nunca|não|niet|geen|değil|не|нет|ні|δεν|لا|ليس|לא)\b",
    re.IGNORECASE,
)


class Text:
    """A text, with the forms of it that the features read."""

    def __init__(self, text: str, embedding: Embedding | None = None) -> None:
        self.raw = unicodedata.normalize("NFKC", text[:MAX_CHARACTERS]).strip()
        self.embedding = embedding
        self.words = tokenize(self.raw.casefold())
        self.plain = " ".join(self.words) or self.raw
        self.vocabulary = set(self.words)
        self.log_length = math.log1p(len(self.words))
        self.negates = bool(_NEGATION.search(self.raw))

    @cached_property
    def phrases(self) -> set[str]:
        """The pairs of neighbouring words."""
        return {f"{first} {second}" for first, second in pairwise(self.words)}

    @cached_property
    def fragments(self) -> set[str]:
        """Runs of three letters, which other forms and spellings of a word still share."""
        padded = f" {self.plain} "
        return {padded[start : start + 3] for start in range(len(padded) - 2)}

    @cached_property
    def numbers(self) -> set[str]:
        """The numbers as bare ASCII digits, so that 1,000, 1000 and १००० are the same."""
        numbers = set()
        for number in _NUMBER.findall(self.raw):
            digits = (str(int(character)) for character in number if character.isdecimal())
            numbers.add("".join(digits))
        return numbers

    def contains(self, other: "Text") -> bool:
        """Whether all the other text's words appear in this one, together and in order."""
        return f" {other.plain} " in f" {self.plain} "


@dataclass(frozen=True)
class AnswerFeature:
    """A measurement of the answer alone."""

    description: str
    compute: Callable[[Text], float]


@dataclass(frozen=True)
class ComparisonFeature:
    """A measurement of the answer against another text."""

    description: str
    """`{}` stands for the name of the other text."""
    compute: Callable[[Text, Text], float]
    best: Callable[[Sequence[float]], float] = max
    """Picks the value that counts, when there are several right answers."""


def _coverage(found: set[str], wanted: set[str]) -> float:
    """The share of `wanted` that is in `found`."""
    return len(found & wanted) / len(wanted) if wanted else 0.0


def _repetition(answer: Text) -> float:
    if not answer.phrases:
        return 0
    phrase_count = len(answer.words) - 1
    return 1 - len(answer.phrases) / phrase_count


def _in_order(answer: Text, other: Text) -> float:
    total = len(answer.words) + len(other.words)
    if not total:
        return 0.0
    return 2 * LCSseq.similarity(answer.words, other.words) / total


def _spelling(ratio: Callable[[str, str], float]) -> Callable[[Text, Text], float]:
    """Make a feature from one of rapidfuzz's ratios, which run from 0 to 100."""

    def compute(answer: Text, other: Text) -> float:
        answer_start = answer.plain[:MAX_SPELLING_CHARACTERS]
        other_start = other.plain[:MAX_SPELLING_CHARACTERS]
        return ratio(answer_start, other_start) / 100

    return compute


def _numbers_clash(answer: Text, other: Text) -> float:
    """Whether each text has a number that the other lacks."""
    return bool(answer.numbers - other.numbers and other.numbers - answer.numbers)


def _meaning(answer: Text, other: Text) -> float:
    if answer.embedding and other.embedding:
        return cosine(answer.embedding, other.embedding)
    return 0.0


ANSWER_FEATURES = {
    "length": AnswerFeature("length", lambda answer: answer.log_length),
    "lines": AnswerFeature("number of lines", lambda answer: math.log1p(answer.raw.count("\n"))),
    "repetition": AnswerFeature("repeated phrases", _repetition),
    "numbers": AnswerFeature("use of numbers", lambda answer: bool(answer.numbers)),
    "negation": AnswerFeature("use of “no” or “not”", lambda answer: answer.negates),
    "asks": AnswerFeature(
        "use of questions", lambda answer: "?" in answer.raw or "؟" in answer.raw
    ),
}
COMPARISON_FEATURES = {
    "equals": ComparisonFeature(
        "exact match with {}", lambda answer, other: answer.plain == other.plain
    ),
    "contains": ComparisonFeature("containing the whole of {}", Text.contains),
    "within": ComparisonFeature("being a part of {}", lambda answer, other: other.contains(answer)),
    "precision": ComparisonFeature(
        "share of its words that come from {}",
        lambda answer, other: _coverage(other.vocabulary, answer.vocabulary),
    ),
    "recall": ComparisonFeature(
        "coverage of the words of {}",
        lambda answer, other: _coverage(answer.vocabulary, other.vocabulary),
    ),
    "phrases": ComparisonFeature(
        "phrases taken from {}", lambda answer, other: _coverage(other.phrases, answer.phrases)
    ),
    "fragments": ComparisonFeature(
        "coverage of the word parts of {}",
        lambda answer, other: _coverage(answer.fragments, other.fragments),
    ),
    "order": ComparisonFeature("words in the same order as in {}", _in_order),
    "spelling": ComparisonFeature("likeness in spelling to {}", _spelling(fuzz.ratio)),
    "passage": ComparisonFeature("closest stretch of text to {}", _spelling(fuzz.partial_ratio)),
    "numbers_kept": ComparisonFeature(
        "numbers shared with {}", lambda answer, other: _coverage(answer.numbers, other.numbers)
    ),
    "numbers_missed": ComparisonFeature(
        "numbers of {} left out",
        lambda answer, other: _coverage(other.numbers - answer.numbers, other.numbers),
        best=min,
    ),
    "numbers_clash": ComparisonFeature("numbers that differ from {}", _numbers_clash, best=min),
    "negation_clash": ComparisonFeature(
        "differing from {} in a “no” or “not”",
        lambda answer, other: answer.negates != other.negates,
        best=min,
    ),
    "length_gap": ComparisonFeature(
        "gap in length from {}",
        lambda answer, other: abs(answer.log_length - other.log_length),
        best=min,
    ),
    "meaning": ComparisonFeature("closeness in meaning to {}", _meaning),
}

FEATURES = {
    **{f"answer.{name}": feature.description for name, feature in ANSWER_FEATURES.items()},
    **{
        f"{source}.{name}": feature.description.format(source_description)
        for source, source_description in SOURCES.items()
        for name, feature in COMPARISON_FEATURES.items()
    },
}
"""Every feature's name, and what a person would call it."""


def measure(feature: str, answer: Text, sources: Mapping[str, Sequence[Text]]) -> float:
    """The value of a feature, such as "reference.recall". It is 0 with nothing to compare with."""
    source, name = feature.split(".")
    if source == "answer":
        return float(ANSWER_FEATURES[name].compute(answer))
    comparison = COMPARISON_FEATURES[name]
    values = [comparison.compute(answer, other) for other in sources.get(source, ())]
    return float(comparison.best(values)) if values else 0.0
