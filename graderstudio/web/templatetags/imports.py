"""The parts of other pages that are about imported runs and exported graders."""

from typing import Any
from urllib.parse import urlencode

from django import template

from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.problems import DefinitionError
from graderstudio.graders.models import Grader
from graderstudio.interop.result_imports import counterpart, namesakes
from graderstudio.interop.snippets import export_of, snippets, version_in_use
from graderstudio.runs.models import Run, Status

register = template.Library()


@register.inclusion_tag("imports/run_notice.html", takes_context=True)
def imported_run_notice(context: template.Context, run: Run) -> dict[str, Any]:
    other = counterpart(run) if run.status == Status.DONE else None
    graders = namesakes(run) if run.is_imported else []
    again = {"dataset": run.dataset_id, "output": run.roles.get("output", "")}
    compared = [entry.pk for each in (run, other) if each for entry in each.entries]
    return {
        "run": run,
        "user": context["user"],
        "other": other,
        "graders": graders,
        "again": urlencode(again | {"graders": [each.pk for each in graders]}, doseq=True),
        "both": urlencode({"g": compared}, doseq=True),
    }


@register.inclusion_tag("graders/use.html")
def use_this_grader(grader: Grader, origin: str) -> dict[str, Any]:
    latest = Run.objects.filter(entry__version__grader=grader).first()
    dataset = grader.dataset or (latest.dataset if latest else None)
    row, roles = (_open_row(dataset), dataset.roles) if dataset else ({}, {})
    try:
        calls, export = snippets(grader, origin, row, roles), export_of(grader)
    except DefinitionError as error:  # Its kind came from a package that has been removed.
        return {"grader": grader, "problem": str(error)}
    version = version_in_use(grader)
    return {"grader": grader, "version": version, "snippets": calls, "export": export}


def _open_row(dataset: Dataset) -> dict[str, Any]:
    """The first that isn't held out."""
    position = int(held_out_rows(dataset).argmin())
    return rows_by_position(dataset, [position]).get(position, {})
