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
    """Score the answer by the reference that is closest to it in meaning.

    `request` says which model to use. Its texts are filled in here.
    """
    if not answer.strip():
        raise AnswerFaultError("The answer is empty.")
    request = replace(request, texts=[answer, *references])
    answer_embedding, *reference_embeddings = grading.embed(request)
    scores = [cosine(answer_embedding, embedding) for embedding in reference_embeddings]
    best = scores.index(max(scores))

    model = answer_embedding.model
    reason = (
        f"In meaning, the answer is {percent(scores[best])} similar to "
        f"{quote(references[best])}, by {model}."
    )
    was_cut = answer_embedding.was_cut or reference_embeddings[best].was_cut
    if was_cut:
        reason += " A text was cut to fit the model, so only its start counted."
    return Score(scores[best], reason, {"model": model, "was_cut": was_cut})


def cosine(first: Embedding, second: Embedding) -> float:
    """The cosine similarity of two embeddings, clipped to run from 0 to 1.

    Texts that point opposite ways are no worse than unrelated ones.
    """
    a = first.vector.astype(float)
    b = second.vector.astype(float)
    norms = float(np.linalg.norm(a) * np.linalg.norm(b))
    if not norms or a.shape != b.shape:
        message = f"{first.model} gave embeddings that can't be compared."
        raise GradingError(ErrorKind.PROVIDER, message)
    similarity = round(float(a @ b) / norms, 7)
    return min(max(similarity, 0.0), 1.0)
