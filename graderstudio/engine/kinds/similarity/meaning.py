"""How close two texts are in meaning: the cosine of their embeddings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from graderstudio.common.wording import percent, quote
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.models import Embedding, EmbeddingRequest
from graderstudio.engine.results import Score

LOCAL = "local"
"""The model name that asks for the small model on this machine."""


def closest_meaning(
    grading: Grading, answer: str, references: Sequence[str], request: EmbeddingRequest
) -> Score:
    """`request` says which model to use; its texts are filled in here."""
    if not answer.strip():
        raise AnswerFaultError("The answer is empty.")
    ours, *theirs = grading.embed(replace(request, texts=[answer, *references]))
    scores = [cosine(ours, other) for other in theirs]
    best = scores.index(max(scores))
    was_cut = ours.was_cut or theirs[best].was_cut
    reason = (
        f"In meaning, the answer is {percent(scores[best])} similar to "
        f"{quote(references[best])}, by {ours.model}."
    )
    note = " A text was cut to fit the model, so only its start counted." if was_cut else ""
    return Score(scores[best], reason + note, {"model": ours.model, "was_cut": was_cut})


def cosine(first: Embedding, second: Embedding) -> float:
    """From 0 to 1: texts that point opposite ways are no worse than unrelated ones."""
    a, b = first.vector.astype(float), second.vector.astype(float)
    lengths = float(np.linalg.norm(a) * np.linalg.norm(b))
    if not lengths or a.shape != b.shape:
        raise GradingError(
            ErrorKind.PROVIDER, f"{first.model} gave embeddings that can't be compared."
        )
    return min(max(round(float(a @ b) / lengths, 7), 0.0), 1.0)
