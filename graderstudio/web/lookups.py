"""Finds the object that a URL or a form names. Each `find_` function raises a 404."""

from django.http import QueryDict
from django.shortcuts import get_object_or_404

from graderstudio.datasets.models import Dataset, Question
from graderstudio.generation import job as generation
from graderstudio.graders.models import Version
from graderstudio.review.scope import ReviewScope, review_scope
from graderstudio.runs.models import Job, Run
from graderstudio.web.http import number_in


def find_dataset(pk: int) -> Dataset:
    return get_object_or_404(Dataset.objects.ready(), pk=pk)


def pick_dataset(
    data: QueryDict, usual: Dataset | None = None
) -> tuple[list[Dataset], Dataset | None]:
    """Return the datasets to offer, and the one to show: as asked, the usual one or the newest."""
    chosen = Dataset.objects.ready().filter(pk=number_in(data, "dataset")).first() or usual
    offered = list(Dataset.objects.in_use().defer("description", "notes"))
    if chosen and chosen not in offered:
        offered.append(chosen)
    return offered, chosen or next(iter(offered), None)


def find_question(pk: int) -> Question:
    return get_object_or_404(Question.objects.select_related("dataset"), pk=pk)


def find_review_scope(pk: int, data: QueryDict) -> ReviewScope:
    """Find a question, with the answer column and the grader's results that `data` names."""
    return review_scope(find_question(pk), number_in(data, "entry"), data.get("answers"))


def find_version(pk: int, number: int) -> Version:
    return get_object_or_404(
        Version.objects.select_related("grader", "author"), grader=pk, number=number
    )


def find_run(pk: int) -> Run:
    return get_object_or_404(Run.objects.select_related("dataset", "created_by", "suite"), pk=pk)


def find_generation(pk: int) -> Job:
    return get_object_or_404(Job.objects.select_related("dataset"), pk=pk, kind=generation.KIND)
