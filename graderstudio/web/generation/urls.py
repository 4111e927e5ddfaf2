"""Answers that a model writes."""

from graderstudio.web.generation import compare_views, views
from graderstudio.web.routing import EDITOR, VIEWER, action, form, page

routes = [
    form("datasets/<int:pk>/generate/", views.new, EDITOR, "generation-new"),
    page("datasets/answers/<int:pk>/", views.detail, VIEWER, "generation"),
    action("datasets/answers/<int:pk>/retry/", views.retry, EDITOR, "generation-retry"),
    form(
        "datasets/answers/<int:pk>/compare/",
        compare_views.compare,
        EDITOR,
        "generation-compare",
    ),
]
