"""Which question's labels check a grader. Every page asks here, so that they all agree."""

from collections.abc import Iterable

from django.db import transaction

from graderstudio.common.wording import quote
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.datasets.labels.questions import main_question
from graderstudio.datasets.models import Dataset, Question
from graderstudio.graders.models import Grader
from graderstudio.runs.models import Entry


@transaction.atomic
def remember_question(*, grader: Grader, question: Question, part: str = "") -> None:
    """Have this question check the grader, or one of its parts, on the question's dataset."""
    Grader.objects.select_for_update().get(pk=grader.pk)  # Two choices at once take turns.
    grader.chosen_questions.filter(part=part, question__dataset=question.dataset_id).delete()
    grader.chosen_questions.create(part=part, question=question)


def remember_if_first(*, grader: Grader, question: Question) -> None:
    """Have this question check the grader, unless another was chosen on the same dataset."""
    if not grader.chosen_questions.filter(part="", question__dataset=question.dataset_id).exists():
        remember_question(grader=grader, question=question)


def remembered_question(grader: Grader | None, dataset: Dataset, part: str = "") -> Question | None:
    """Return the question chosen on this dataset, or else one named like that chosen on another."""
    chosen = _chosen_questions(grader, part)
    if not chosen:
        return None
    by_name = {question.name: question for question in dataset.questions.all()}
    here = [each for each in chosen if each.dataset_id == dataset.pk]
    namesakes = (by_name[each.name] for each in here or chosen if each.name in by_name)
    return next(namesakes, None)


def question_missing_from(grader: Grader | None, dataset: Dataset) -> Question | None:
    """Return the question that checks the grader on other data, if this data has none like it."""
    chosen = _chosen_questions(grader)
    return chosen[0] if chosen and not remembered_question(grader, dataset) else None


def _chosen_questions(grader: Grader | None, part: str = "") -> list[Question]:
    """Return the questions chosen on every dataset, the latest first."""
    if grader is None:
        return []
    # Filtered here, so that a page of several graders can prefetch them all.
    return [each.question for each in grader.chosen_questions.all() if each.part == part]


def question_of_grader(grader: Grader | None, dataset: Dataset, asked: int = 0) -> Question | None:
    """Return the question whose id is `asked`, or the grader's own, or the dataset's main one."""
    if asked and (question := dataset.questions.filter(pk=asked).first()):
        return question
    return remembered_question(grader, dataset) or main_question(dataset)


def question_of_entry(entry: Entry, asked: int = 0) -> Question | None:
    """Choose as `question_of_grader` does, but pass over questions that can't check the entry."""
    dataset = entry.run.dataset
    first = question_of_grader(entry.grader, dataset, asked)
    if first is None or first.pk == asked or not why_unchecked(entry, first):
        return first
    others = [main_question(dataset), *dataset.questions.all()]
    return first_that_checks(entry, others) or first


def consensus_for(entry: Entry, asked: int = 0) -> Consensus | None:
    """Return what the labels of the entry's question say about the answers that it graded."""
    question = question_of_entry(entry, asked)
    return load_consensus(question, entry.answers) if question else None


def first_that_checks(entry: Entry, questions: Iterable[Question | None]) -> Question | None:
    return next((each for each in questions if each and not why_unchecked(entry, each)), None)


def why_unchecked(entry: Entry, question: Question | None) -> str:
    """Return why this question, or any, can't check these results. It is empty where one can."""
    if not entry.can_be_checked:
        if entry.ranks:
            return "labels compare two answers, and this grader ranks more"
        return f"it graded {quote(entry.answer_column)}, which isn't a column that can be labelled"
    if question is None:
        return ""
    if not question.is_pair:
        return "these labels don't say which of two answers is better" if entry.ranks else ""
    if not entry.ranks:
        return "these labels compare two answers, and this grader judges one"
    sides = zip(question.candidates, entry.candidate_columns, strict=False)
    if any(read and labelled not in read for labelled, read in sides):
        first, second = map(quote, question.candidates)
        return f"these labels take {first} as A and {second} as B, and this grader doesn't"
    return ""
