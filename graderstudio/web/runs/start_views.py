"""Choosing what to run, with problems and costs shown beforehand."""

from django.db.models import Q
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django_htmx.http import replace_url

from graderstudio.datasets.models import Dataset
from graderstudio.graders.models import Grader
from graderstudio.runs.models import Run, Suite
from graderstudio.runs.planning import create_run
from graderstudio.runs.suites import suite_scoring
from graderstudio.web.http import Request, number_in, numbers_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.runs.forms import RunForm
from graderstudio.worker import tasks


def new(request: Request) -> HttpResponse:
    """Show the form, or start the run. htmx posts each change, only to show problems and cost."""
    data = request.POST or _without_code(request.GET)
    suite = Suite.objects.filter(pk=number_in(data, "suite")).first()
    datasets, dataset = pick_dataset(data, suite.dataset if suite else None)
    if dataset is None:
        return render(request, "runs/new.html")
    form = RunForm(_with_defaults(data, dataset, suite), dataset=dataset, suite=suite)
    is_submitted = request.method == "POST" and not request.htmx
    if is_submitted and form.can_start:
        return redirect(_start(request, form))
    chosen = numbers_in(data, "graders")
    context = {
        "form": form,
        "is_submitted": is_submitted,
        "datasets": datasets,
        "graders": Grader.objects.filter(Q(is_archived=False) | Q(pk__in=chosen)),
        "chosen": chosen,
        "estimate": form.estimate,
    }
    return replace_url(render(request, "runs/new.html", context), _bookmark(request, data))


def _with_defaults(query: QueryDict, dataset: Dataset, suite: Suite | None) -> QueryDict:
    data = query.copy()
    data.setdefault("rows", "all")
    data.setdefault("size", "100")
    data.setdefault("mapper", suite.mapper if suite else "")
    # An answer column that was chosen for another dataset says nothing about this one.
    if data.get("columns_of", str(dataset.pk)) != str(dataset.pk):
        data.pop("output", None)
    data.setdefault("output", dataset.roles.get("output", ""))
    return data


def _bookmark(request: Request, data: QueryDict) -> str:
    """Return a URL that holds the choices, so that they survive a reload."""
    return f"{request.path}?{_without_code(data).urlencode(safe=':')}"


def _without_code(data: QueryDict) -> QueryDict:
    """Return the fields that may stand in a link. Opening a link must never run a mapper."""
    kept = data.copy()
    for name in ("csrfmiddlewaretoken", "mapper"):
        kept.pop(name, None)
    return kept


def _start(request: Request, form: RunForm) -> Run:
    suite = form.suite
    run = create_run(
        dataset=form.dataset,
        choices=form.choices,
        positions=form.positions,
        roles=form.roles,
        scoring=suite_scoring(suite) if suite else None,
        name=form.cleaned_data["name"] or (suite.name if suite else ""),
        suite=suite,
        mapper=form.cleaned_data["mapper"],
        use_cache=not form.cleaned_data["skip_cache"],
        spending_cap=form.cleaned_data["cap"],
        created_by=request.user,
    )
    tasks.start(run)
    return run
