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
    """Store the rows and queue the run. If a model is to answer them, the run waits for that."""
    generation = source.generation_settings()
    details = EvalDetails.objects.filter(suite=suite).first()
    item_schema = details.item_schema if details else {}
    sent = SentRows(source.source, item_schema, are_answered=generation is None)
    digest = sent.digest()
    dataset = dataset_sent_before(digest)
    if dataset is None:
        dataset_name = f"{suite.name}: {name}" if name else suite.name
        dataset = sent.store(name=dataset_name, created_by=created_by)
    with transaction.atomic():
        job = None
        if generation:
            job = start_generation(dataset=dataset, settings=generation, created_by=created_by)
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
    """Return the column for each role: the guesses, overridden by columns known by name.

    The output is never guessed: with no sample, a column called "answer" is the expected answer.
    """
    roles = {role: column for role, column in dataset.roles.items() if role != "output"}
    suite_roles = suite.dataset.roles if suite.dataset else {}
    weakest_first = [("output", "output"), *suite_roles.items(), ("output", ANSWER_COLUMN)]
    for role, column in weakest_first:
        if column in dataset.columns:
            roles[role] = column
    return roles
