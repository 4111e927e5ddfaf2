"""OpenAI's results, stored as datasets with finished runs that can be read but not graded again."""

from collections import Counter
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from graderstudio.accounts.models import User
from graderstudio.common.storable import storable_text
from graderstudio.common.wording import shorten
from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.models import Dataset
from graderstudio.db.bulk import batched
from graderstudio.engine import results
from graderstudio.engine.errors import ErrorKind
from graderstudio.formats.results.openai_results import Grade, ResultLine, grader_name
from graderstudio.formats.results.result_sets import ExportedRun, ResultSet, Scale
from graderstudio.graders.models import Grader
from graderstudio.runs.models import IMPORTED, Entry, Run, Status
from graderstudio.runs.recording import Graded, record
from graderstudio.runs.scores import pack_chunk

_CHUNK_ROWS = 1000
_MAX_RUN_NAME = 200
_MAX_ENTRY_NAME = 220
_MAX_NAME_BEFORE_NUMBER = 190
_RECENT_RUNS = 50
"""How many of a dataset's runs are searched for a counterpart."""
_NO_GRADERS = {"Grades": Scale()}
"""Stands in for the graders of a run whose every row is an error, which names none."""


def import_results(*, sets: Sequence[ResultSet], name: str, author: User) -> list[Run]:
    """Store each result set as a dataset with its finished runs, and return the runs.

    It isn't one transaction, so that others can write meanwhile. A failure undoes what was stored.
    """
    datasets: list[Dataset] = []
    runs: list[Run] = []
    try:
        for number, result_set in enumerate(sets, 1):
            title = name if len(sets) == 1 else f"{name[:_MAX_NAME_BEFORE_NUMBER]} ({number})"
            dataset = import_dataset(
                source=result_set.table(), name=title, guess=False, created_by=author
            )
            datasets.append(dataset)
            dataset.roles = result_set.roles(result_set.runs[0], dataset.columns)
            dataset.save(update_fields=["roles"])
            runs += [_store_run(result_set, exported, dataset) for exported in result_set.runs]
    except BaseException:
        Dataset.objects.filter(pk__in=[dataset.pk for dataset in datasets]).delete()
        raise
    # Every run is whole, so they can appear in lists.
    Run.objects.filter(pk__in=[run.pk for run in runs]).update(is_trial=False)
    return runs


def entry_names(exported: ExportedRun) -> dict[str, str]:
    """Map the export's key for each grader to the name that its entry gets.

    The name is the key without its id, unless two graders would then share a name.
    """
    short_names = {key: grader_name(key) for key in exported.scales or _NO_GRADERS}
    uses = Counter(short_names.values())
    names = {}
    for key, short_name in short_names.items():
        name = short_name if uses[short_name] == 1 else key
        names[key] = name[:_MAX_ENTRY_NAME]
    return names


def same_named_graders(run: Run) -> list[Grader]:
    """For each of the run's graders, the latest saved one of the same name, if there is one."""
    saved = Grader.objects.filter(is_archived=False)
    found = (saved.filter(name=grader_name(entry.name)).first() for entry in run.entries)
    return list(dict.fromkeys(filter(None, found)))


def counterpart(run: Run) -> Run | None:
    """The run to compare this one with: the latest finished run over the same answers.

    For an imported run it is one that was graded here, and the other way round.
    """
    finished = Run.objects.listed().filter(dataset=run.dataset_id, status=Status.DONE)
    for other in finished[:_RECENT_RUNS]:
        has_same_answers = other.roles.get("output") == run.roles.get("output")
        if has_same_answers and other.is_imported != run.is_imported:
            return other
    return None


def _store_run(source: ResultSet, exported: ExportedRun, dataset: Dataset) -> Run:
    model_and_id = ", ".join(filter(None, [exported.model, exported.id]))
    run = Run.objects.create(
        name=shorten(storable_text(model_and_id or dataset.name), _MAX_RUN_NAME),
        dataset=dataset,
        revision=dataset.revision,
        roles=source.roles(exported, dataset.columns),
        row_count=len(exported.offsets),
        status=Status.DONE,
        is_trial=True,  # Keeps it out of every list until it is whole.
        created_by=dataset.created_by,
        finished_at=timezone.now(),
    )
    scales = exported.scales or _NO_GRADERS
    entries = {
        key: _create_entry(run, name, scales[key]) for key, name in entry_names(exported).items()
    }
    for batch in batched(source.lines(exported), _CHUNK_ROWS):
        _store_chunk(run, entries, batch)
    return run


def _create_entry(run: Run, name: str, scale: Scale) -> Entry:
    return run.entry_set.create(
        name=name,
        definition={"type": IMPORTED},
        answer_column=run.roles.get("output", ""),
        low=scale.low,
        high=scale.high,
        pass_mark=scale.pass_mark,
        pass_mark_is_stated=scale.least_passing is not None or scale.has_failures,
        is_yes_or_no=scale.is_yes_or_no,
    )


@transaction.atomic
def _store_chunk(run: Run, entries: dict[str, Entry], lines: list[tuple[int, ResultLine]]) -> None:
    graded = [
        Graded(entry.pk, position, _result(line.grade(key), entry))
        for position, line in lines
        for key, entry in entries.items()
    ]
    record(run, graded)
    chunk = run.chunks.create(positions=[position for position, _ in lines])
    pack_chunk(chunk, list(entries.values()))


def _result(grade: Grade, entry: Entry) -> results.Result:
    if grade.score is None:
        return results.Result.failure(ErrorKind.PROVIDER, grade.reason)
    passed = grade.passed
    if passed is None:
        passed = grade.score >= entry.pass_mark
    return results.Result(grade.score, passed, grade.reason)
