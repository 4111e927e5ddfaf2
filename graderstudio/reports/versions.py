"""Results on which two versions of a grader can be compared."""

from functools import cache

import numpy as np

from graderstudio.accounts.models import User
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Dataset, Revision
from graderstudio.datasets.revisions import changes_of, rows_that_differ
from graderstudio.engine.templating.rows import follow_mapping, parse_mapping
from graderstudio.engine.templating.variables import Variable
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Grader, Version
from graderstudio.reports.evidence import entries_of, evidence_rank
from graderstudio.reports.questions import question_of_grader
from graderstudio.runs.models import Entry, Run, Status
from graderstudio.runs.planning import Choice, create_run
from graderstudio.runs.scores import ScoreColumn, column_of, shared_rows


def comparable_columns(before: Version, after: Version) -> list[ScoreColumn]:
    """Return the best results of each version that differ in nothing but the version, if any do.

    A run of both that has just been started, or has paused, comes first.
    """
    pairs = _comparable_entries(before, after)
    if not pairs:
        return []
    load = cache(column_of)
    old, new = max(pairs, key=lambda pair: (pair[1].run_id, pair[0].run_id == pair[1].run_id))
    is_unfinished = new.run.is_active or new.run.status == Status.PAUSED
    if old.run_id == new.run_id and is_unfinished:
        return [load(old), load(new)]
    for pair in pairs:
        first, second = shared_rows([load(entry) for entry in pair])
        if (first.graded & second.graded).any():
            return [first, second]
    return shared_rows([load(old), load(new)])


def _comparable_entries(before: Version, after: Version) -> list[tuple[Entry, Entry]]:
    """Return pairs of an old and a new entry, the best evidence first."""
    olds = entries_of(before)
    return [
        (old, new)
        for new in entries_of(after)
        for old in sorted(olds, key=lambda old: old.run_id != new.run_id)
        if old.run_id == new.run_id or _saw_the_same(old, new)
    ]


def _saw_the_same(old: Entry, new: Entry) -> bool:
    """Return whether two entries read the same cells, with no edit between but of a label."""
    if _setting(old.run) != _setting(new.run) or not _read_alike(old, new):
        return False
    dataset = old.run.dataset
    edits = changes_of(dataset).filter(revision__kind=Revision.Kind.EDIT)
    edits = edits.exclude(column=old.run.roles.get("label", ""))
    every_row = np.arange(dataset.row_count)
    return not rows_that_differ(edits, every_row, old.run.revision, new.run.revision).any()


def _setting(run: Run) -> tuple[object, ...]:
    return run.dataset_id, run.roles, run.mapper


def _read_alike(old: Entry, new: Entry) -> bool:
    """Return whether each variable that both entries use is mapped to the same place."""
    if old.mapping == new.mapping:
        return True
    ours, theirs = _sources(old), _sources(new)
    return all(theirs.get(variable, source) == source for variable, source in ours.items())


def _sources(entry: Entry) -> dict[Variable, Variable]:
    mapping = parse_mapping(entry.mapping)
    variables = [Variable("sample", ("output_text",)), *parse_spec(entry.definition).variables()]
    return {variable: follow_mapping(variable, mapping) for variable in variables}


def entry_to_repeat(before: Version, after: Version) -> Entry | None:
    """Return the best earlier result of either version, whose run a run of both should copy."""
    return max([*entries_of(after), *entries_of(before)], key=evidence_rank, default=None)


def rows_to_compare(grader: Grader, dataset: Dataset, repeated: Entry | None) -> list[int]:
    """Return the rows of the run that is being repeated, or else the labelled ones, or all."""
    if repeated is not None:
        chunks = repeated.run.chunks.values_list("positions", flat=True)
        return [position for positions in chunks for position in positions]
    question = question_of_grader(grader, dataset)
    labelled = load_consensus(question).positions.tolist() if question else []
    return labelled or list(range(dataset.row_count))


def _mapping_for_both(before: Version, after: Version, repeated: Entry) -> dict[str, str]:
    """Return a mapping with whatever either version needed on the same data."""
    mapping: dict[str, str] = {}
    for version in (before, after):
        for entry in entries_of(version):
            if _setting(entry.run) == _setting(repeated.run):
                mapping |= entry.mapping
                break
    return mapping


def run_both(
    *, before: Version, after: Version, dataset: Dataset, repeated: Entry | None, user: User
) -> Run:
    """Plan one run of two versions, on the rows and with the settings of `repeated`."""
    mapping = _mapping_for_both(before, after, repeated) if repeated else {}
    return create_run(
        dataset=dataset,
        choices=[
            Choice(f"{each.grader} v{each.number}", each.definition, each, mapping)
            for each in (before, after)
        ],
        positions=rows_to_compare(after.grader, dataset, repeated),
        roles=repeated.run.roles if repeated else None,
        mapper=repeated.run.mapper if repeated else "",
        name=f"{after.grader}: v{before.number} against v{after.number}",
        created_by=user,
    )
