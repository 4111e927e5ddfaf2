"""Starts a run of a suite on rows that a program sent."""

from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.api.evals.rows import SentRows, dataset_sent_before
from graderstudio.api.evals.sources import ANSWER_COLUMN, DataSource
from graderstudio.api.models import EvalDetails, RunDetails
from graderstudio.datasets.models import Dataset
from graderstudio.generation.job import start_generation
from graderstudio.runs.models import Run, Suite
from graderstudio.runs.planning import create_run
from graderstudio.runs.suites import suite_choices, suite_scoring
from graderstudio.worker import tasks


def start_run(
    *, suite: Suite, source: DataSource, name: str, metadata: dict[str, str], created_by: User
) -> Run:
    recipe, details = source.recipe(), EvalDetails.objects.filter(suite=suite).first()
    sent = SentRows(source.source, details.item_schema if details else {}, recipe is None)
    digest = sent.digest()
    dataset = dataset_sent_before(digest) or sent.store(
        name=f"{suite.name}: {name}" if name else suite.name, created_by=created_by
    )
    with transaction.atomic():
        job = (
            start_generation(dataset=dataset, recipe=recipe, created_by=created_by)
            if recipe
            else None
        )
        run = create_run(
            dataset=dataset,
            choices=suite_choices(suite),
            roles=_roles(dataset, suite),
            scoring=suite_scoring(suite),
            name=name or suite.name,
            suite=suite,
            mapper=suite.mapper,
            waits_for=job,
            created_by=created_by,
        )
        RunDetails.objects.create(
            run=run, data_source=source.echo(), metadata=metadata, job=job, rows_digest=digest
        )
        if job is None:
            tasks.start(run)
    return run


def _roles(dataset: Dataset, suite: Suite) -> dict[str, str]:
    """The answer is never guessed: with no sample, a column called "answer" is the right one."""
    guessed = {role: column for role, column in dataset.roles.items() if role != "output"}
    usual = suite.dataset.roles.items() if suite.dataset else ()
    named = [("output", "output"), *usual, ("output", ANSWER_COLUMN)]
    return guessed | {role: column for role, column in named if column in dataset.columns}
