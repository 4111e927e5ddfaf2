"""Datasets and their rows."""

from graderstudio.web.datasets import import_views, row_views, views
from graderstudio.web.routing import ADMIN, EDITOR, VIEWER, action, form, page

routes = [
    page("datasets/", views.index, VIEWER, "datasets"),
    form("datasets/new/", import_views.upload, EDITOR, "dataset-new"),
    form("datasets/new/<uuid:upload_id>/", import_views.preview, EDITOR, "dataset-preview"),
    page("datasets/<int:pk>/", views.detail, VIEWER, "dataset"),
    form("datasets/<int:pk>/settings/", views.settings, EDITOR, "dataset-settings"),
    page("datasets/<int:pk>/export.<extension>", views.export, VIEWER, "dataset-export"),
    action("datasets/<int:pk>/archive/", views.toggle_archived, EDITOR, "dataset-archive"),
    action("datasets/<int:pk>/purge/", views.purge, ADMIN, "dataset-purge"),
    form("datasets/<int:pk>/rows/new/", row_views.edit, EDITOR, "dataset-row-new"),
    page("datasets/<int:pk>/rows/<int:number>/", row_views.detail, VIEWER, "dataset-row"),
    form("datasets/<int:pk>/rows/<int:number>/edit/", row_views.edit, EDITOR, "row-edit"),
]
