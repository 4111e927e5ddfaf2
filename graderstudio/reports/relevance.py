"""Which labels are about what a grader graded."""

from collections.abc import Iterable

from graderstudio.common.wording import quote
from graderstudio.datasets.edits import edits_between
from graderstudio.datasets.labels.consensus import main_question
from graderstudio.datasets.models import Question
from graderstudio.engine.templating.rows import follow_mapping, parse_mapping
from graderstudio.engine.templating.templates import Template
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.runs.models import Entry


def why_unchecked(entry: Entry, question: Question | None) -> str:
    """Why these labels, or any, say nothing of these results. Empty where they do."""
    if not entry.can_be_checked:
        if entry.ranks:
            return "labels compare two answers, and this grader ranks more"
        return "labels are about another column of answers"
    if question is None:
        return ""
    if question.kind != LabelKind.PAIR:
        return "these labels don't say which of two answers is better" if entry.ranks else ""
    if not entry.ranks:
        return "these labels compare two answers, and this grader judges one"
    sides = zip(question.candidates, _candidate_columns(entry), strict=False)
    if any(read and labelled not in read for labelled, read in sides):
        first, second = map(quote, question.candidates)
        return f"these labels take {first} as A and {second} as B, and this grader doesn't"
    return ""


def first_that_checks(entry: Entry, questions: Iterable[Question | None]) -> Question | None:
    return next((each for each in questions if each and not why_unchecked(entry, each)), None)


def question_for(entry: Entry, asked: int = 0) -> Question | None:
    """The one asked for, or the dataset's main one unless only another can check this grader."""
    dataset = entry.run.dataset
    main = main_question(dataset, asked)
    if main is None or main.pk == asked or not why_unchecked(entry, main):
        return main
    return first_that_checks(entry, dataset.questions.all()) or main


def rewritten_rows(entry: Entry) -> list[int]:
    """Rows whose answer was edited after the run. A label is about the row as it stands."""
    run, dataset = entry.run, entry.run.dataset
    edits = edits_between(dataset, run.revision or dataset.revision, dataset.revision)
    if not edits:
        return []
    answers = set().union(*_candidate_columns(entry)) if entry.ranks else {run.roles.get("output")}
    return [position for position, columns in edits.items() if columns & answers]


def _candidate_columns(entry: Entry) -> list[set[str]]:
    """The dataset's columns that each candidate of a ranking reads, as far as can be told."""
    mapping, run = parse_mapping(entry.mapping), entry.run

    def columns_in(text: str) -> set[str]:
        sources = [follow_mapping(each, mapping) for each in Template(text).variables]
        named = {str(each.steps[0]) for each in sources if each.root == "item" and each.steps}
        if any(each.root in ("sample", "output") for each in sources):
            named.add(run.roles.get("output", ""))
        return named.intersection(run.dataset.columns)

    return [columns_in(text) for text in entry.definition["candidates"]]
