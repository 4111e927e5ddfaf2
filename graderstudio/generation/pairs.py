"""Generated answers set against another answer column, under the same graders."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from graderstudio.datasets.models import Dataset
from graderstudio.engine.templating.variables import column_variable
from graderstudio.graders.models import Version
from graderstudio.runs.models import Entry, Run
from graderstudio.runs.planning import Choice

RUNS_SEARCHED = 50


@dataclass(frozen=True)
class Pair:
    """One grader on a generated column and, if it has graded one, on another column."""

    generated: Entry
    other: Entry | None

    @property
    def is_active(self) -> bool:
        return any(entry.run.is_active for entry in (self.generated, self.other) if entry)


def pairs_for(dataset: Dataset, column: str) -> list[Pair]:
    """For each grader that has graded the column, the latest of its runs on each side."""
    runs = list(Run.objects.listed().filter(dataset=dataset)[:RUNS_SEARCHED])
    entries = Entry.objects.filter(run__in=runs).exclude(version=None).order_by("-run_id", "pk")
    on_generated: dict[int | None, Entry] = {}
    on_other: dict[int | None, Entry] = {}
    for entry in entries.select_related("run", "version__grader"):
        by_version = on_generated if entry.answer_column == column else on_other
        by_version.setdefault(entry.version_id, entry)
    return [Pair(entry, on_other.get(version)) for version, entry in on_generated.items()]


def choices_for(dataset: Dataset, versions: Sequence[Version], column: str) -> list[Choice]:
    """The graders, set to grade this column, with the mappings that they last had on this data."""
    earlier = Entry.objects.filter(run__dataset=dataset, run__roles=dataset.roles)
    mappings = dict(earlier.filter(version__in=versions).values_list("version", "mapping"))
    choices = [Choice.of(version, mapping=mappings.get(version.pk, {})) for version in versions]
    return [_remapped(choice, column, dataset.roles.get("output")) for choice in choices]


def _remapped(choice: Choice, column: str, usual: str | None) -> Choice:
    """Return the choice with a mapping that makes it grade `column`, and not the `usual` answers.

    A grader that names the usual answer column outright would otherwise grade that one both times.
    """
    mapping = dict(choice.mapping)
    mapping.pop("sample.output_text", None)
    reads_the_answer = any(each.root in ("sample", "output") for each in choice.spec.variables())
    if usual and usual != column and not reads_the_answer:
        mapping[str(column_variable(usual))] = str(column_variable(column))
    return replace(choice, mapping=mapping)
