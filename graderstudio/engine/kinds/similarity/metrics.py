"""Similarity between two texts, from 0 to 1. Libraries load on first use, as some are slow to."""

import threading
from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

from rapidfuzz import fuzz
from rapidfuzz.distance import LCSseq

from graderstudio.engine.tokens import space_out, tokenize

Metric = Callable[[str, str], float]
"""Takes the answer, then the reference."""

# nltk's WordNet reader shares one file position between threads.
_WORDNET_LOCK = threading.Lock()


def fuzzy_match(answer: str, reference: str) -> float:
    return fuzz.ratio(answer, reference) / 100


def rouge_l(answer: str, reference: str) -> float:
    """The same value as rouge-score's, from a longest common subsequence found in C++."""
    ours, theirs = tokenize(answer), tokenize(reference)
    shared = LCSseq.similarity(ours, theirs)
    if not shared:
        return _same_without_words(answer, reference)
    precision, recall = shared / len(ours), shared / len(theirs)
    return 2 * precision * recall / (precision + recall)


def rouge_n(n: int, answer: str, reference: str) -> float:
    score = float(_rouge_scorer(n).score(reference, answer)[f"rouge{n}"].fmeasure)
    return score or (_same_without_words(answer, reference) if n == 1 else 0.0)


def bleu(answer: str, reference: str) -> float:
    if answer and answer == reference:
        return 1.0
    score = _bleu_scorer().sentence_score(space_out(answer), [space_out(reference)]).score
    return min(float(score) / 100, 1.0)


def gleu(answer: str, reference: str) -> float:
    from nltk.translate.gleu_score import sentence_gleu

    score = float(sentence_gleu([tokenize(reference)], tokenize(answer)))
    return score or _same_without_words(answer, reference)


def meteor(answer: str, reference: str) -> float:
    from nltk.translate.meteor_score import single_meteor_score

    with _WORDNET_LOCK:
        synonyms = wordnet() or SimpleNamespace(synsets=lambda word: [])
        return float(single_meteor_score(tokenize(reference), tokenize(answer), wordnet=synonyms))


@cache
def wordnet() -> Any | None:
    """nltk's WordNet, where its data is installed."""
    from nltk.corpus import wordnet as corpus

    try:
        corpus.ensure_loaded()
    except LookupError:
        return None
    return corpus


def _same_without_words(answer: str, reference: str) -> float:
    """Texts such as `?!` have no words to share, but match themselves all the same."""
    return float(bool(answer) and answer == reference)


@cache
def _rouge_scorer(n: int) -> Any:
    from rouge_score.rouge_scorer import RougeScorer

    return RougeScorer([f"rouge{n}"], tokenizer=SimpleNamespace(tokenize=tokenize))


@cache
def _bleu_scorer() -> Any:
    from sacrebleu.metrics.bleu import BLEU

    return BLEU(effective_order=True)


METRICS: dict[str, Metric] = {
    "fuzzy_match": fuzzy_match,
    "bleu": bleu,
    "gleu": gleu,
    "meteor": meteor,
    "rouge_l": rouge_l,
    **{f"rouge_{n}": partial(rouge_n, n) for n in range(1, 6)},
}
