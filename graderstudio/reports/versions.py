"""Results on which two versions of a grader can be compared."""

from functools import cache

from graderstudio.accounts.models import User
from graderstudio.datasets.edits import edits_between
from graderstudio.datasets.labels.consensus import main_consensus
from graderstudio.datasets.models import Dataset
from graderstudio.engine.templating.rows import follow_mapping, parse_mapping
from graderstudio.engine.templating.variables import Variable
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Version
from graderstudio.reports.trust import entries_of, evidence_rank
from graderstudio.runs.models import Entry, Run, Status
from graderstudio.runs.planning import Choice, create_run
from graderstudio.runs.scores import ScoreColumn, column_of, shared_rows


def comparable_columns(before: Version, after: Version) -> list[ScoreColumn]:
    """The best evidence for each that differs in nothing but the version. Empty if there is none.

    A run of both that has just been started, or has paused, comes first.
    """
    olds, load = entries_of(before), cache(column_of)
    pairs = [
        (old, new)
        for new in entries_of(after)
        for old in sorted(olds, key=lambda old: old.run_id != new.run_id)
        if old.run_id == new.run_id or _saw_the_same(old, new)
    ]
    if not pairs:
        return []
    old, new = max(pairs, key=lambda pair: (pair[1].run_id, pair[0].run_id == pair[1].run_id))
    if old.run_id == new.run_id and (new.run.is_active or new.run.status == Status.PAUSED):
        return [load(old), load(new)]
    shared = (shared_rows([load(old), load(new)]) for old, new in pairs)
    telling = (each for each in shared if (each[0].graded & each[1].graded).any())
    return next(telling, None) or shared_rows([load(old), load(new)])


def _saw_the_same(old: Entry, new: Entry) -> bool:
    ours, theirs = old.run, new.run
    if _setting(ours) != _setting(theirs) or not _read_alike(old, new):
        return False
    edits = edits_between(ours.dataset, *sorted([ours.revision, theirs.revision]))
    return not any(columns - {ours.roles.get("label")} for columns in edits.values())


def _setting(run: Run) -> tuple[object, ...]:
    return run.dataset_id, run.roles, run.mapper


def _read_alike(old: Entry, new: Entry) -> bool:
    """A variable that only one of them has may be mapped anywhere."""
    if old.mapping == new.mapping:
        return True
    ours, theirs = _sources(old), _sources(new)
    return all(theirs.get(variable, source) == source for variable, source in ours.items())


def _sources(entry: Entry) -> dict[Variable, Variable]:
    mapping = parse_mapping(entry.mapping)
    variables = [Variable("sample", ("output_text",)), *parse_spec(entry.definition).variables()]
    return {variable: follow_mapping(variable, mapping) for variable in variables}


def entry_to_repeat(before: Version, after: Version) -> Entry | None:
    """Where either has been run, a run of both does as the best of those runs did."""
    return max([*entries_of(after), *entries_of(before)], key=evidence_rank, default=None)


def rows_to_compare(dataset: Dataset, model: Entry | None) -> list[int]:
    """The rows of the run that is being repeated; failing that, the labelled ones, or all."""
    if model is not None:
        return [
            row
            for positions in model.run.chunks.values_list("positions", flat=True)
            for row in positions
        ]
    consensus = main_consensus(dataset)
    return (
        consensus.positions.tolist()
        if consensus and len(consensus.positions)
        else list(range(dataset.row_count))
    )


def _mapping_for_both(before: Version, after: Version, model: Entry) -> dict[str, str]:
    """With whatever either of them needed on the same data."""
    mapping: dict[str, str] = {}
    for version in (before, after):
        alike = (each for each in entries_of(version) if _setting(each.run) == _setting(model.run))
        mapping |= next((each.mapping for each in alike), {})
    return mapping


def run_both(
    *, before: Version, after: Version, dataset: Dataset, model: Entry | None, user: User
) -> Run:
    mapping = _mapping_for_both(before, after, model) if model else {}
    return create_run(
        dataset=dataset,
        choices=[
            Choice(f"{each.grader} v{each.number}", each.definition, each, mapping)
            for each in (before, after)
        ],
        positions=rows_to_compare(dataset, model),
        roles=model.run.roles if model else None,
        mapper=model.run.mapper if model else "",
        name=f"{after.grader}: v{before.number} against v{after.number}",
        created_by=user,
    )
