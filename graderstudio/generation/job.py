"""A job that has a model answer each row, and then adds the answers to the dataset as a column.

Each answer is stored as it arrives, so a job that starts again asks only for the rest. The reply
cache is left out of it: someone who generates twice wants two samples.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import stream_rows
from graderstudio.datasets.services import revise_rows
from graderstudio.db.bulk import batched
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.models import ChatReply, Usage
from graderstudio.engine.templating.rows import RowView
from graderstudio.formats.errors import FileError
from graderstudio.formats.limits import check_row
from graderstudio.generation.prompts import GenerationSettings, answer_in
from graderstudio.generation.totals import count_answers
from graderstudio.runs import lifecycle
from graderstudio.runs.missing_answers import error_column
from graderstudio.runs.models import Answer, Job, Run, Status
from graderstudio.worker import tasks
from graderstudio.worker.jobs import JobContext

KIND = "generate"
BATCH_ROWS = 500

PositionedRow = tuple[int, dict[str, Any]]
"""A row's position and its data."""


def start_generation(
    *,
    dataset: Dataset,
    settings: GenerationSettings,
    created_by: User,
    spending_cap: float | None = None,
) -> Job:
    params = settings.model_dump(exclude_defaults=True)
    job = dataset.jobs.create(
        kind=KIND, params=params, spending_cap=spending_cap, created_by=created_by
    )
    tasks.start_job(job)
    return job


def columns_taken(dataset: Dataset) -> set[str]:
    """Return the names that a new column can't have, case-folded as templates read them.

    A job that hasn't finished has its name already.
    """
    generated = [job.params["column"] for job in dataset.jobs.filter(kind=KIND)]
    names = [*dataset.columns, *generated, *map(error_column, generated)]
    return {name.casefold() for name in names}


def generation_behind(run: Run) -> Job | None:
    """Return the finished job that wrote the answers which the run grades, if one did."""
    jobs = run.dataset.jobs.filter(kind=KIND, status=Status.DONE)
    return next((job for job in jobs if job.params["column"] == run.answers.column), None)


@transaction.atomic
def retry_failures(job: Job) -> None:
    """Start a finished job again, for the rows that got no answer."""
    requeued = Job.objects.filter(pk=job.pk, status=Status.DONE).update(
        status=Status.QUEUED, holder="", leased_until=None, result=None, finished_at=None
    )
    if not requeued:
        raise RefusedError("This hasn't finished yet. Try again when it has.")
    job.answers.exclude(error_kind="").delete()
    tasks.start_job(job)


def generate(context: JobContext) -> dict[str, Any]:
    """Do a generation job, and return the counts of its answers."""
    job = context.job
    settings = GenerationSettings.model_validate(job.params)
    for run in Run.objects.filter(waits_for=job):
        lifecycle.mark_running(run)
    # A provider fails a few rows before it is clear that it is down. They get another go.
    job.answers.filter(error_kind=ErrorKind.PROVIDER).delete()
    _answer_remaining_rows(context, settings)
    _fill_column(context, settings.column)
    _start_waiting_runs(job, settings.column)
    return count_answers([job.pk])[job.pk]


def _answer_remaining_rows(context: JobContext, settings: GenerationSettings) -> None:
    job = context.job
    answers = context.each(
        "Generating answers",
        partial(_answer_row, context, settings, job.dataset.roles),
        _unanswered_rows(context),
        done=job.answers.count(),
        total=job.dataset.row_count,
        concurrency=context.resources.gateway.concurrency([("", settings.model)]),
    )
    for _, answer in answers:
        Answer.objects.bulk_create([answer], ignore_conflicts=True)


def _unanswered_rows(context: JobContext) -> Iterator[PositionedRow]:
    for rows in batched(stream_rows(context.job.dataset), BATCH_ROWS):
        context.tick()
        positions = [position for position, _ in rows]
        stored = context.job.answers.filter(position__range=(positions[0], positions[-1]))
        answered = set(stored.values_list("position", flat=True))
        yield from ((position, item) for position, item in rows if position not in answered)


def _answer_row(
    context: JobContext, settings: GenerationSettings, roles: dict[str, str], row: PositionedRow
) -> Answer:
    """Ask the model about one row, and return an unsaved `Answer` with the cell or the error."""
    position, item = row
    answer = Answer(job_id=context.job.pk, position=position)
    try:
        request = settings.request(RowView(item, roles))
        answer.messages = request.messages
        reply = context.resources.gateway.chat(request)
        _copy_reply_details(answer, reply)
        cell = answer_in(reply)
        _check_size({**item, settings.column: cell})
        answer.cell = cell
    except GradingError as error:
        answer.error_kind = error.kind
        answer.error = storable_text(str(error))
    return answer


def _copy_reply_details(answer: Answer, reply: ChatReply) -> None:
    usage = reply.usage or Usage()
    answer.model = storable_text(reply.model)
    answer.finish_reason = reply.finish_reason
    answer.prompt_tokens = usage.prompt_tokens
    answer.completion_tokens = usage.completion_tokens
    answer.cached_tokens = usage.cached_tokens
    answer.note = " ".join(reply.notes)


def _check_size(item: dict[str, Any]) -> None:
    """Raise `GradingError` if the row is past the limits that an imported row must keep to."""
    try:
        check_row(item)
    except FileError as error:
        raise GradingError(ErrorKind.BAD_DATA, str(error)) from None


def _fill_column(context: JobContext, column: str) -> None:
    """Write the answers into the dataset, in batches so that others can write meanwhile."""
    job = context.job
    job.step = "Adding the answers to the dataset"
    for start in range(0, job.dataset.row_count, BATCH_ROWS):
        job.done = start
        context.tick()
        batch = job.answers.filter(position__range=(start, start + BATCH_ROWS - 1))
        changes = {
            answer.position: partial(_with_answer, column, answer)
            for answer in batch.only("job", "position", "cell", "error")
        }
        revise_rows(dataset=job.dataset, changes=changes, columns=[column])


def _with_answer(column: str, answer: Answer, item: dict[str, Any]) -> dict[str, Any]:
    """Return the row with its answer, or with the error in a column beside it.

    A cell that is there already was filled by an earlier attempt, or by a person. It stays.
    """
    if column in item:
        return item
    rest = {name: value for name, value in item.items() if name != error_column(column)}
    if answer.error:
        return rest | {error_column(column): answer.error}
    return rest | {column: answer.cell}


@transaction.atomic
def _start_waiting_runs(job: Job, column: str) -> None:
    """Start the runs that wait for the job, on the revision that has its answers.

    A dataset with no answer column gets this one.
    """
    dataset = Dataset.objects.select_for_update().get(pk=job.dataset_id)
    dataset.roles.setdefault("output", column)
    dataset.save(update_fields=["roles"])
    for run in Run.objects.filter(waits_for=job):
        Run.objects.filter(pk=run.pk).update(waits_for=None, revision=dataset.revision)
        tasks.start(run)
