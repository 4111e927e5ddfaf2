"""Makes a run: pins what it grades and cuts it into chunks. Nothing is started here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db import transaction

from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.common.wording import listing, shorten, unused
from graderstudio.datasets.models import Dataset
from graderstudio.db.bulk import batched
from graderstudio.engine.spec import Spec
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Version
from graderstudio.runs import overall
from graderstudio.runs.graded_columns import answer_column_of
from graderstudio.runs.models import Chunk, Entry, Run


@dataclass(frozen=True)
class Choice:
    """A grader chosen for a run."""

    name: str
    definition: dict[str, Any]
    version: Version | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    weight: float = 1
    required_pass_rate: float | None = None

    @cached_property
    def spec(self) -> Spec:
        return parse_spec(self.definition)

    @property
    def rate_to_reach(self) -> float | None:
        """The pass rate that it must reach: the higher of the definition's and the suite's."""
        return strictest(self.required_pass_rate, self.spec.required_rate)

    @classmethod
    def of(cls, version: Version, **options: Any) -> "Choice":
        name = version.definition.get("name") or version.grader.name
        return cls(name, version.definition, version, **options)


@dataclass(frozen=True)
class Scoring:
    """How a suite's graders add up. Without an aggregator, each stands alone."""

    aggregator: str = ""
    pass_mark: float | None = None
    required_pass_rate: float | None = None
    uses_lower_bound: bool = False


@transaction.atomic
def create_run(
    *,
    dataset: Dataset,
    choices: Sequence[Choice],
    positions: Sequence[int] | None = None,
    roles: Mapping[str, str] | None = None,
    scoring: Scoring | None = None,
    name: str = "",
    **options: Any,
) -> Run:
    """Save a run with its entries and chunks. `options` are further fields of `Run`.

    Without `positions` it grades every row, and without `roles` it uses the dataset's.
    """
    positions = range(dataset.row_count) if positions is None else sorted(set(positions))
    if not positions or not choices:
        raise RefusedError("A run needs at least one grader and one row.")
    scoring = scoring or Scoring()
    run = Run.objects.create(
        name=shorten(storable_text(name or listing(choice.name for choice in choices)), 200),
        dataset=dataset,
        revision=dataset.revision,
        roles=dict(dataset.roles if roles is None else roles),
        row_count=len(positions),
        uses_lower_bound=scoring.uses_lower_bound,
        **options,
    )
    names = distinct_names(choices, taken=[overall.NAME] if scoring.aggregator else [])
    entries = [unsaved_entry(run, *named) for named in zip(names, choices, strict=True)]
    if scoring.aggregator:
        entries.append(_overall_entry(run, scoring, entries))
    for entry in entries:
        entry.save()
    size = _chunk_size(len(positions), is_slow=any(choice.spec.models for choice in choices))
    Chunk.objects.bulk_create(Chunk(run=run, positions=part) for part in batched(positions, size))
    return run


def unsaved_entry(run: Run, name: str, choice: Choice) -> Entry:
    spec = choice.spec
    low, high = spec.score_range
    return Entry(
        run=run,
        name=name,
        version=choice.version,
        definition=choice.definition,
        mapping=dict(choice.mapping),
        answer_column=answer_column_of(spec, run.roles, choice.mapping, run.dataset),
        low=low,
        high=high,
        pass_mark=spec.pass_mark,
        pass_mark_is_stated=spec.stated_pass_mark is not None,
        is_yes_or_no=spec.is_yes_or_no,
        ranks=spec.ranks,
        weight=choice.weight,
        required_pass_rate=choice.rate_to_reach,
    )


def strictest(*rates: float | None) -> float | None:
    return max((rate for rate in rates if rate is not None), default=None)


def _overall_entry(run: Run, scoring: Scoring, parts: Sequence[Entry]) -> Entry:
    graded = {part.answer_column for part in parts if not part.ranks}
    return Entry(
        run=run,
        answer_column=graded.pop() if len(graded) == 1 else run.roles.get("output", ""),
        name=overall.NAME,
        definition={"type": "overall", "aggregator": scoring.aggregator},
        low=0,
        high=1,
        pass_mark=0.5 if scoring.pass_mark is None else scoring.pass_mark,
        pass_mark_is_stated=scoring.pass_mark is not None,
        is_yes_or_no=False,
        required_pass_rate=scoring.required_pass_rate,
    )


def distinct_names(choices: Sequence[Choice], taken: list[str]) -> list[str]:
    """Return a different name for each choice, since results are reported by name."""
    names: list[str] = []
    for choice in choices:
        names.append(unused(storable_text(choice.name), [*names, *taken], "{} ({})"))
    return names


def _chunk_size(rows: int, *, is_slow: bool) -> int:
    """Return how many rows go in a chunk. Small ones let workers share slow rows evenly."""
    if not is_slow:
        return 1000
    about_forty_chunks = rows // 40
    return min(max(about_forty_chunks, 20), 500)
