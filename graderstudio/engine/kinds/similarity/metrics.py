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
# Stands in for WordNet where it isn't installed.
_NO_SYNONYMS = SimpleNamespace(synsets=lambda word: [])


def fuzzy_match(answer: str, reference: str) -> float:
    return fuzz.ratio(answer, reference) / 100


def rouge_l(answer: str, reference: str) -> float:
    """ROUGE-L's F-measure. It equals rouge-score's, but finds the common subsequence in C++."""
    answer_words = tokenize(answer)
    reference_words = tokenize(reference)
    shared = LCSseq.similarity(answer_words, reference_words)
    if not shared:
        return _same_without_words(answer, reference)
    precision = shared / len(answer_words)
    recall = shared / len(reference_words)
    return 2 * precision * recall / (precision + recall)


def rouge_n(n: int, answer: str, reference: str) -> float:
    scores = _rouge_scorer(n).score(reference, answer)
    f_measure = float(scores[f"rouge{n}"].fmeasure)
    if n == 1 and not f_measure:
        return _same_without_words(answer, reference)
    return f_measure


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
        synonyms = wordnet() or _NO_SYNONYMS
        return float(single_meteor_score(tokenize(reference), tokenize(answer), wordnet=synonyms))


@cache
def wordnet() -> Any | None:
    """nltk's WordNet, or None if its data isn't installed."""
    from nltk.corpus import wordnet as corpus

    try:
        corpus.ensure_loaded()
    except LookupError:
        return None
    return corpus


def _same_without_words(answer: str, reference: str) -> float:
    """1 if the texts are the same and not empty, else 0.

    Texts such as `?!` have no words to share, but should still match themselves.
    """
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
