"""Routes of runs."""

from graderstudio.web.routing import EDITOR, VIEWER, action, form, page
from graderstudio.web.runs import row_views, start_views, views

routes = [
    page("runs/", views.index, VIEWER, "runs"),
    form("runs/new/", start_views.new, EDITOR, "run-new"),
    page("runs/<int:pk>/", views.detail, VIEWER, "run"),
    page("runs/<int:pk>/rows/<int:number>/", row_views.detail, VIEWER, "run-row"),
    page("runs/<int:pk>/export.<extension>", views.export, VIEWER, "run-export"),
    action("runs/<int:pk>/cancel/", views.cancel, EDITOR, "run-cancel"),
    action("runs/<int:pk>/resume/", views.resume, EDITOR, "run-resume"),
    action("runs/<int:pk>/retry/", views.retry_errors, EDITOR, "run-retry"),
    action("runs/<int:pk>/archive/", views.toggle_archived, EDITOR, "run-archive"),
]
