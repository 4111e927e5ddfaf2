"""The parts of other pages that are about imported runs and exported graders."""

from typing import Any
from urllib.parse import urlencode

from django import template

from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.problems import DefinitionError
from graderstudio.graders.models import Grader
from graderstudio.interop.result_imports import counterpart, same_named_graders
from graderstudio.interop.snippets import export_of, snippets, version_in_use
from graderstudio.runs.models import Run, Status

register = template.Library()


@register.inclusion_tag("imports/run_notice.html", takes_context=True)
def imported_run_notice(context: template.Context, run: Run) -> dict[str, Any]:
    """Offer to grade an imported run's answers here, and to compare the two runs."""
    other = counterpart(run) if run.status == Status.DONE else None
    graders = same_named_graders(run) if run.is_imported else []
    new_run_query = {
        "dataset": run.dataset_id,
        "output": run.roles.get("output", ""),
        "graders": [grader.pk for grader in graders],
    }
    entries = [*run.entries, *other.entries] if other else run.entries
    compare_query = {"g": [entry.pk for entry in entries]}
    return {
        "run": run,
        "user": context["user"],
        "other": other,
        "graders": graders,
        "again": urlencode(new_run_query, doseq=True),
        "both": urlencode(compare_query, doseq=True),
    }


@register.inclusion_tag("graders/use.html")
def use_this_grader(grader: Grader, origin: str) -> dict[str, Any]:
    """Show code that calls the grader on the server at `origin`, and its export for OpenAI."""
    latest_run = Run.objects.filter(entry__version__grader=grader).first()
    dataset = grader.dataset
    if dataset is None and latest_run:
        dataset = latest_run.dataset
    row = _example_row(dataset) if dataset else {}
    roles = dataset.roles if dataset else {}
    try:
        calls = snippets(grader, origin, row, roles)
        export = export_of(grader)
    except DefinitionError as error:  # Its kind came from a package that has been removed.
        return {"grader": grader, "problem": str(error)}
    version = version_in_use(grader)
    return {"grader": grader, "version": version, "snippets": calls, "export": export}


def _example_row(dataset: Dataset) -> dict[str, Any]:
    """The first row that isn't held out."""
    position = int(held_out_rows(dataset).argmin())
    return rows_by_position(dataset, [position]).get(position, {})
