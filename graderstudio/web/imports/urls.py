"""Bringing graders and results from other tools, and taking graders to them."""

from graderstudio.web.imports import views
from graderstudio.web.routing import EDITOR, VIEWER, form, page

routes = [
    form("graders/import/", views.start, EDITOR, "grader-import"),
    form("graders/import/<uuid:upload_id>/", views.preview, EDITOR, "import-preview"),
    page("graders/<int:pk>/openai.json", views.download_for_openai, VIEWER, "grader-openai"),
]
