"""The gallery of ready-made graders, and copying one."""

from typing import Any
from urllib.parse import urlencode

from django.db import transaction
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from graderstudio.datasets.models import Dataset
from graderstudio.engine.templating.variables import column_variable
from graderstudio.graders.library import EXAMPLE_ROLES, LibraryEntry, library_areas
from graderstudio.graders.remapping import remapped
from graderstudio.graders.services import create_grader
from graderstudio.runs.models import Suite
from graderstudio.runs.suites import USUAL_PASS_RATE, choice_as_defined, save_suite
from graderstudio.web.display.row_content import row_content
from graderstudio.web.http import Request, text_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.runs.choices_form import valid_mapping
from graderstudio.web.workbench.page import open_workbench

_ROLE_OF_VARIABLE = {
    "sample.output_text": "output",
    "input": "input",
    "expected": "reference",
    "context": "context",
}


def gallery(request: Request) -> HttpResponse:
    """The library's entries by area, narrowed to those that have every word of the search."""
    words = text_in(request.GET, "q").casefold().split()
    found = []
    for area in library_areas().values():
        matches = [
            (slug, library_entry)
            for slug, library_entry in area.entries.items()
            if _has_words(library_entry, area.title, words)
        ]
        if matches:
            found.append((area, matches))
    return render(request, "library/gallery.html", {"library_areas": found})


def _has_words(library_entry: LibraryEntry, area_title: str, words: list[str]) -> bool:
    searched = f"{library_entry.title} {library_entry.description} {area_title}".casefold()
    return all(word in searched for word in words)


def entry(request: Request, area: str, slug: str) -> HttpResponse:
    """One entry's page: its graders, its examples, and a form that maps its inputs to columns."""
    library_entry = _find_entry(area, slug)
    datasets, dataset = pick_dataset(request.GET)
    columns = dataset.columns if dataset else []
    context = {
        "library_entry": library_entry,
        "use_url": reverse("library-use", args=[area, slug]),
        "datasets": datasets,
        "dataset": dataset,
        "inputs": [
            (name, meaning.removesuffix("."), _likely_source(name, dataset))
            for name, meaning in library_entry.inputs.items()
        ],
        "sources": {str(column_variable(column)): column for column in columns},
        "examples": [
            (example, row_content(example.item, _roles_in(example.item)))
            for example in library_entry.examples
        ],
    }
    return render(request, "library/entry.html", context)


def use(request: Request, area: str, slug: str) -> HttpResponse:
    """Copy an entry. One grader opens in the workbench as a draft; a suite is saved, to be run."""
    library_entry = _find_entry(area, slug)
    data = request.POST or request.GET
    datasets, dataset = pick_dataset(data)
    mapping = _changed_mapping(data, library_entry, dataset)
    definitions = [remapped(definition, mapping) for definition in library_entry.graders]
    if len(definitions) == 1:
        return open_workbench(
            request, definitions[0], datasets, dataset, description=library_entry.description
        )
    if request.method != "POST":
        return redirect("library-entry", area, slug)
    suite = _copy_suite(request, library_entry, definitions, dataset)
    return redirect(f"{reverse('run-new')}?{urlencode({'suite': suite.pk})}")


def _find_entry(area: str, slug: str) -> LibraryEntry:
    try:
        return library_areas()[area].entries[slug]
    except KeyError:
        raise Http404 from None


def _roles_in(item: dict[str, Any]) -> dict[str, str]:
    return {role: column for role, column in EXAMPLE_ROLES.items() if column in item}


def _likely_source(variable: str, dataset: Dataset | None) -> str:
    """The column that the variable would read as it stands, if there is one."""
    if dataset is None:
        return ""
    if variable in _ROLE_OF_VARIABLE:
        column = dataset.roles.get(_ROLE_OF_VARIABLE[variable])
    else:
        column = variable.removeprefix("item.")
    return str(column_variable(column)) if column in dataset.columns else ""


def _changed_mapping(
    data: QueryDict, library_entry: LibraryEntry, dataset: Dataset | None
) -> dict[str, str]:
    """The chosen sources that differ from what each variable would read anyway.

    The rest stay unmapped, so that the copy still follows column roles on other data.
    """
    chosen = valid_mapping({name: data.get(f"map:{name}", "") for name in library_entry.inputs})
    return {
        name: source for name, source in chosen.items() if source != _likely_source(name, dataset)
    }


@transaction.atomic
def _copy_suite(
    request: Request,
    library_entry: LibraryEntry,
    definitions: list[dict[str, Any]],
    dataset: Dataset | None,
) -> Suite:
    versions = [
        create_grader(
            definition=definition, author=request.user, note="From the library", dataset=dataset
        )
        for definition in definitions
    ]
    suite = Suite(
        name=library_entry.title,
        description=library_entry.description,
        aggregator="weighted_mean",
        pass_mark=library_entry.pass_threshold,
        required_pass_rate=USUAL_PASS_RATE,
        dataset=dataset,
        owner=request.user,
    )
    return save_suite(suite=suite, choices=[choice_as_defined(version) for version in versions])
