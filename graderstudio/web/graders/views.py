"""The list of graders, and the ways to start a new one."""

from django.db.models import Q
from django.http import FileResponse, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render

from graderstudio.engine.kinds import KINDS
from graderstudio.engine.schema import definition_schema
from graderstudio.graders.models import Grader
from graderstudio.web.http import Request, document_download, page_of, text_in, toggle_archive

_MAX_SEARCH_WORDS = 10

# The kinds to feature, each with its icon and the question that it answers.
GOALS = [
    ("rubric", "rubric", "Is it a good answer?"),
    ("string_check", "search", "Does it say the right thing?"),
    ("text_similarity", "similar", "Is it close to the expected answer?"),
    ("semantic_similarity", "idea", "Does it mean the same?"),
    ("rank_model", "compare", "Which of two answers is better?"),
    ("trained", "review", "Would my team pass it?"),
]


def index(request: Request) -> HttpResponse:
    graders = Grader.objects.filter(is_archived="archived" in request.GET).select_related("owner")
    for word in text_in(request.GET, "q").split()[:_MAX_SEARCH_WORDS]:
        graders = graders.filter(_mentions(word))
    return render(request, "graders/index.html", {"page": page_of(request, graders)})


def _mentions(word: str) -> Q:
    kinds = [name for name, kind in KINDS.items() if word.casefold() in kind.title.casefold()]
    return (
        Q(name__icontains=word)
        | Q(description__icontains=word)
        | Q(tags__icontains=word)
        | Q(owner__name__icontains=word)
        | Q(kind__in=kinds)
    )


def choose(request: Request) -> HttpResponse:
    """The page on which a new grader's kind is chosen."""
    featured = {name for name, _, _ in GOALS}
    context = {
        "goals": [(name, icon, question, _about_kind(name)) for name, icon, question in GOALS],
        "others": [(name, _about_kind(name)) for name in KINDS if name not in featured],
    }
    return render(request, "graders/choose.html", context)


def _about_kind(name: str) -> dict[str, str]:
    return {"title": KINDS[name].title, "summary": KINDS[name].summary}


def download(request: Request, pk: int, extension: str) -> FileResponse:
    grader = get_object_or_404(Grader, pk=pk)
    return document_download(grader.name, extension, grader.latest.definition)


def schema(request: Request) -> JsonResponse:
    """The JSON Schema of a grader's definition."""
    return JsonResponse(definition_schema())


def toggle_archived(request: Request, pk: int) -> HttpResponse:
    return toggle_archive(get_object_or_404(Grader, pk=pk))
