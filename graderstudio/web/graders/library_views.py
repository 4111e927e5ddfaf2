"""The gallery of ready-made graders, and copying one."""

from typing import Any
from urllib.parse import urlencode

from django.db import transaction
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from graderstudio.datasets.models import Dataset
from graderstudio.engine.templating.variables import column_variable
from graderstudio.graders.library import EXAMPLE_ROLES, LibraryEntry, shelves
from graderstudio.graders.remapping import remapped
from graderstudio.graders.services import create_grader
from graderstudio.runs.models import Suite
from graderstudio.runs.suites import USUAL_PASS_RATE, choice_as_defined, save_suite
from graderstudio.web.display.row_content import row_content
from graderstudio.web.http import Request, text_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.runs.choices_form import valid_mapping
from graderstudio.web.workbench.views import open_workbench

_ROLES = {
    "sample.output_text": "output",
    "input": "input",
    "expected": "reference",
    "context": "context",
}


def gallery(request: Request) -> HttpResponse:
    words = text_in(request.GET, "q").casefold().split()

    def fits(recipe: LibraryEntry, area: str) -> bool:
        return all(
            word in f"{recipe.title} {recipe.description} {area}".casefold() for word in words
        )

    found = [
        (
            shelf,
            [(slug, recipe) for slug, recipe in shelf.recipes.items() if fits(recipe, shelf.title)],
        )
        for shelf in shelves().values()
    ]
    return render(request, "library/gallery.html", {"shelves": [each for each in found if each[1]]})


def entry(request: Request, area: str, slug: str) -> HttpResponse:
    recipe = _recipe(area, slug)
    datasets, dataset = pick_dataset(request.GET)
    columns = dataset.columns if dataset else []
    context = {
        "recipe": recipe,
        "use_url": reverse("library-use", args=[area, slug]),
        "datasets": datasets,
        "dataset": dataset,
        "inputs": [
            (name, meaning.removesuffix("."), _likely_source(name, dataset))
            for name, meaning in recipe.inputs.items()
        ],
        "sources": {str(column_variable(column)): column for column in columns},
        "examples": [
            (each, row_content(each.item, _roles_in(each.item))) for each in recipe.examples
        ],
    }
    return render(request, "library/entry.html", context)


def use(request: Request, area: str, slug: str) -> HttpResponse:
    """One grader opens in the workbench as a draft. A suite is saved, ready to run."""
    recipe, data = _recipe(area, slug), request.POST or request.GET
    datasets, dataset = pick_dataset(data)
    definitions = [remapped(each, _mapping(data, recipe, dataset)) for each in recipe.graders]
    if len(definitions) == 1:
        return open_workbench(
            request, definitions[0], datasets, dataset, description=recipe.description
        )
    if request.method != "POST":
        return redirect("library-entry", area, slug)
    suite = _copy_suite(request, recipe, definitions, dataset)
    return redirect(f"{reverse('run-new')}?{urlencode({'suite': suite.pk})}")


def _recipe(area: str, slug: str) -> LibraryEntry:
    try:
        return shelves()[area].recipes[slug]
    except KeyError:
        raise Http404 from None


def _roles_in(item: dict[str, Any]) -> dict[str, str]:
    return {role: column for role, column in EXAMPLE_ROLES.items() if column in item}


def _likely_source(variable: str, dataset: Dataset | None) -> str:
    """The column that the variable would read as it stands, if there is one."""
    if dataset is None:
        return ""
    column = (
        dataset.roles.get(_ROLES[variable])
        if variable in _ROLES
        else variable.removeprefix("item.")
    )
    return str(column_variable(column)) if column in dataset.columns else ""


def _mapping(data: QueryDict, recipe: LibraryEntry, dataset: Dataset | None) -> dict[str, str]:
    """Only what differs, so that the copy still follows column roles on other data."""
    chosen = valid_mapping({name: data.get(f"map:{name}", "") for name in recipe.inputs})
    return {
        name: source for name, source in chosen.items() if source != _likely_source(name, dataset)
    }


@transaction.atomic
def _copy_suite(
    request: Request,
    recipe: LibraryEntry,
    definitions: list[dict[str, Any]],
    dataset: Dataset | None,
) -> Suite:
    versions = [
        create_grader(
            definition=each, author=request.user, note="From the library", dataset=dataset
        )
        for each in definitions
    ]
    suite = Suite(
        name=recipe.title,
        description=recipe.description,
        aggregator="weighted_mean",
        pass_mark=recipe.pass_threshold,
        required_pass_rate=USUAL_PASS_RATE,
        dataset=dataset,
        owner=request.user,
    )
    return save_suite(suite=suite, choices=[choice_as_defined(version) for version in versions])
