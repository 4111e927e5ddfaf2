"""Labels that people give in the browser."""

import math
from typing import Any

from django.utils import timezone

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.arrays import changing_labels
from graderstudio.datasets.models import Label, Origin, Question
from graderstudio.formats.tables.labels import LabelKind

Undo = dict[str, Any]
"""What a label replaced, as JSON."""

_KEPT = ("value", "note", "origin", "author_id")


def give_label(
    *, question: Question, position: int, user: User, value: float, origin: str, note: str = ""
) -> Undo:
    return _put(question, position, user.email, user, value, origin, note)


def settle_label(*, question: Question, position: int, user: User, value: float) -> Undo:
    """For “my label was wrong”. It outranks the row's labels, which are kept as they were."""
    return _put(question, position, Label.SETTLED, user, value, Origin.PICKED, "")


def undo_label(*, question: Question, undo: Undo) -> None:
    place = {"position": undo["position"], "rater": undo["rater"]}
    with changing_labels(question, undo["position"]):
        if undo["before"]:
            question.labels.update_or_create(**place, defaults=undo["before"])
        else:
            question.labels.filter(**place).delete()


def _put(
    question: Question, position: int, rater: str, user: User, value: float, origin: str, note: str
) -> Undo:
    _check(question, position, value)
    fields = {"value": value, "note": note, "origin": origin, "author": user}
    with changing_labels(question, position):
        before = question.labels.filter(position=position, rater=rater).values(*_KEPT).first()
        if before and before["origin"] == Origin.RANDOM:
            fields["origin"] = Origin.RANDOM  # Once drawn, a row stays in the random sample.
        fields["given_at"] = timezone.now()
        question.labels.update_or_create(position=position, rater=rater, defaults=fields)
    return {"position": position, "rater": rater, "before": before}


def _check(question: Question, position: int, value: float) -> None:
    if not 0 <= position < question.dataset.row_count:
        raise RefusedError("There is no such row.")
    is_offered = value in (choice for choice, _, _ in question.answers)
    in_scale = math.isfinite(value) and question.low <= value <= question.high
    if not (in_scale if question.kind == LabelKind.SCALE else is_offered):
        raise RefusedError("That isn't one of this question's answers.")
