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

MOST_CHARACTERS = 20_000
MOST_SPELLED = 500
"""The letters of each text that are compared one by one, which is slow on long texts."""

SOURCES = {
    "reference": "the expected answer",
    "question": "the question",
    "background": "the background",
}

_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_NEGATION = re.compile(
    r"n['’]t\b|[不没沒無无]|ない|ません|않|없|ไม่|नहीं|\b(?:no|not|never|none|nothing|neither|nor|cannot"
    r"|nicht|kein\w*|nie|pas|jamais|aucun\w*|non|nunca|não|niet|geen|değil|не|нет|ні|δεν|لا|ليس|לא)\b",
    re.IGNORECASE,
)


class Text:
    def __init__(self, text: str, embedding: Embedding | None = None) -> None:
        self.raw = unicodedata.normalize("NFKC", text[:MOST_CHARACTERS]).strip()
        self.embedding = embedding
        self.words = tokenize(self.raw.casefold())
        self.plain = " ".join(self.words) or self.raw
        self.vocabulary = set(self.words)
        self.length = math.log1p(len(self.words))
        self.negates = bool(_NEGATION.search(self.raw))

    @cached_property
    def phrases(self) -> set[str]:
        return {f"{first} {second}" for first, second in pairwise(self.words)}

    @cached_property
    def fragments(self) -> set[str]:
        """Runs of three letters, which other forms and spellings of a word still share."""
        padded = f" {self.plain} "
        return {padded[start : start + 3] for start in range(len(padded) - 2)}

    @cached_property
    def numbers(self) -> set[str]:
        """The digits alone, in any script, so that 1,000 and 1000 are one number."""
        found = _NUMBER.findall(self.raw)
        return {"".join(str(int(c)) for c in number if c.isdecimal()) for number in found}

    def holds(self, other: "Text") -> bool:
        return f" {other.plain} " in f" {self.plain} "


@dataclass(frozen=True)
class Trait:
    """Something about the answer alone."""

    words: str
    of: Callable[[Text], float]


@dataclass(frozen=True)
class Likeness:
    """The answer beside another text, which `{}` stands for in its words."""

    words: str
    of: Callable[[Text, Text], float]
    best: Callable[[Sequence[float]], float] = max
    """Which value counts, of several right answers."""


def _share(part: set[str], whole: set[str]) -> float:
    return len(part & whole) / len(whole) if whole else 0.0


def _in_order(ours: Text, theirs: Text) -> float:
    total = len(ours.words) + len(theirs.words)
    return 2 * LCSseq.similarity(ours.words, theirs.words) / total if total else 0.0


def _spelling(ratio: Callable[[str, str], float]) -> Callable[[Text, Text], float]:
    return lambda a, b: ratio(a.plain[:MOST_SPELLED], b.plain[:MOST_SPELLED]) / 100


def _numbers_clash(ours: Text, theirs: Text) -> float:
    return bool(ours.numbers - theirs.numbers and theirs.numbers - ours.numbers)


def _meaning(ours: Text, theirs: Text) -> float:
    return cosine(ours.embedding, theirs.embedding) if ours.embedding and theirs.embedding else 0.0


TRAITS = {
    "length": Trait("length", lambda a: a.length),
    "lines": Trait("number of lines", lambda a: math.log1p(a.raw.count("\n"))),
    "repetition": Trait(
        "repeated phrases", lambda a: 1 - len(a.phrases) / (len(a.words) - 1) if a.phrases else 0
    ),
    "numbers": Trait("use of numbers", lambda a: bool(a.numbers)),
    "negation": Trait("use of “no” or “not”", lambda a: a.negates),
    "asks": Trait("use of questions", lambda a: "?" in a.raw or "؟" in a.raw),
}
LIKENESSES = {
    "equals": Likeness("exact match with {}", lambda a, b: a.plain == b.plain),
    "contains": Likeness("containing the whole of {}", Text.holds),
    "within": Likeness("being a part of {}", lambda a, b: b.holds(a)),
    "precision": Likeness(
        "share of its words that come from {}", lambda a, b: _share(b.vocabulary, a.vocabulary)
    ),
    "recall": Likeness(
        "coverage of the words of {}", lambda a, b: _share(a.vocabulary, b.vocabulary)
    ),
    "phrases": Likeness("phrases taken from {}", lambda a, b: _share(b.phrases, a.phrases)),
    "fragments": Likeness(
        "coverage of the word parts of {}", lambda a, b: _share(a.fragments, b.fragments)
    ),
    "order": Likeness("words in the same order as in {}", _in_order),
    "spelling": Likeness("likeness in spelling to {}", _spelling(fuzz.ratio)),
    "passage": Likeness("closest stretch of text to {}", _spelling(fuzz.partial_ratio)),
    "numbers_kept": Likeness("numbers shared with {}", lambda a, b: _share(a.numbers, b.numbers)),
    "numbers_missed": Likeness(
        "numbers of {} left out", lambda a, b: _share(b.numbers - a.numbers, b.numbers), min
    ),
    "numbers_clash": Likeness("numbers that differ from {}", _numbers_clash, min),
    "negation_clash": Likeness(
        "differing from {} in a “no” or “not”", lambda a, b: a.negates != b.negates, min
    ),
    "length_gap": Likeness("gap in length from {}", lambda a, b: abs(a.length - b.length), min),
    "meaning": Likeness("closeness in meaning to {}", _meaning),
}

FEATURES = {
    **{f"answer.{name}": trait.words for name, trait in TRAITS.items()},
    **{
        f"{source}.{name}": likeness.words.format(spoken)
        for source, spoken in SOURCES.items()
        for name, likeness in LIKENESSES.items()
    },
}
"""Every feature's name, and what a person would call it."""


def measure(feature: str, answer: Text, sources: Mapping[str, Sequence[Text]]) -> float:
    """0 where there is nothing to compare with."""
    source, name = feature.split(".")
    if source == "answer":
        return float(TRAITS[name].of(answer))
    likeness = LIKENESSES[name]
    values = [likeness.of(answer, other) for other in sources.get(source, ())]
    return float(likeness.best(values)) if values else 0.0
