"""OpenAI's results, stored as datasets with finished runs that can be read but not graded again."""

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
_NO_GRADERS = {"Grades": Scale()}
"""Stands in for the graders of a run whose every row is an error, which names none."""


def import_results(*, sets: Sequence[ResultSet], name: str, author: User) -> list[Run]:
    """Not one transaction, so that others can write meanwhile. A failure undoes what was stored."""
    datasets: list[Dataset] = []
    runs: list[Run] = []
    try:
        for number, each in enumerate(sets, 1):
            title = name if len(sets) == 1 else f"{name[:190]} ({number})"
            dataset = import_dataset(
                source=each.table(), name=title, guess=False, created_by=author
            )
            datasets.append(dataset)
            dataset.roles = each.roles(each.runs[0], dataset.columns)
            dataset.save(update_fields=["roles"])
            runs += [_store(each, exported, dataset) for exported in each.runs]
    except BaseException:
        Dataset.objects.filter(pk__in=[each.pk for each in datasets]).delete()
        raise
    Run.objects.filter(pk__in=[run.pk for run in runs]).update(is_trial=False)
    return runs


def entry_names(exported: ExportedRun) -> dict[str, str]:
    """By the export's own names. An id stays where two graders would share a name without it."""
    names = {key: grader_name(key) for key in exported.scales or _NO_GRADERS}
    shared = list(names.values())
    return {key: (name if shared.count(name) == 1 else key)[:220] for key, name in names.items()}


def namesakes(run: Run) -> list[Grader]:
    """For each of the run's graders, the latest saved one of the same name, if there is one."""
    saved = Grader.objects.filter(is_archived=False)
    found = (saved.filter(name=grader_name(entry.name)).first() for entry in run.entries)
    return list(dict.fromkeys(filter(None, found)))


def counterpart(run: Run) -> Run | None:
    """The latest run here of an imported run's answers, or the other way round."""
    others = Run.objects.listed().filter(dataset=run.dataset_id, status=Status.DONE)
    alike = (each for each in others[:50] if each.roles.get("output") == run.roles.get("output"))
    return next((each for each in alike if each.is_imported != run.is_imported), None)


def _store(source: ResultSet, exported: ExportedRun, dataset: Dataset) -> Run:
    about = ", ".join(filter(None, [exported.model, exported.id]))
    run = Run.objects.create(
        name=shorten(storable_text(about or dataset.name), 200),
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
    entries = {key: _entry(run, name, scales[key]) for key, name in entry_names(exported).items()}
    for batch in batched(source.lines(exported), _CHUNK_ROWS):
        _store_chunk(run, entries, batch)
    return run


def _entry(run: Run, name: str, scale: Scale) -> Entry:
    return run.entry_set.create(
        name=name,
        definition={"type": IMPORTED},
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
    pack_chunk(run.chunks.create(positions=[at for at, _ in lines]), list(entries.values()))


def _result(grade: Grade, entry: Entry) -> results.Result:
    if grade.score is None:
        return results.Result.failure(ErrorKind.PROVIDER, grade.reason)
    passed = grade.score >= entry.pass_mark if grade.passed is None else grade.passed
    return results.Result(grade.score, passed, grade.reason)
