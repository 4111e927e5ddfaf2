"""Chooses among a dataset's questions where nothing says which is meant."""

from collections.abc import Iterable

from graderstudio.datasets.labels.consensus import FEW_LABELS, Consensus, load_consensus
from graderstudio.datasets.models import Dataset, Question


def main_consensus(dataset: Dataset) -> Consensus | None:
    question = main_question(dataset)
    return load_consensus(question) if question else None


def main_question(dataset: Dataset, asked: int = 0) -> Question | None:
    """Return the question whose id is `asked`, or that of the label column, or else the first.

    Unless it is asked for, a model's question gives way to one that people have labelled enough.
    """
    found = _first_choice(dataset.questions.all(), dataset, asked)
    if found is None or found.pk == asked or not found.is_model_labelled:
        return found
    own = question_for_people(dataset)
    enough = min(FEW_LABELS, dataset.row_count)
    if own and len(load_consensus(own).positions) >= enough:
        return own
    return found


def question_for_people(dataset: Dataset, asked: int = 0) -> Question | None:
    """Return the question that people should label, which is never one that a model answered."""
    own = dataset.questions.filter(is_model_labelled=False)
    return _first_choice(own, dataset, asked)


def _first_choice(questions: Iterable[Question], dataset: Dataset, asked: int) -> Question | None:
    label_column = dataset.roles.get("label")
    return min(
        questions, key=lambda each: (each.pk != asked, each.name != label_column), default=None
    )
