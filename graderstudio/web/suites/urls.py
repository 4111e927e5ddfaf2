"""Routes of suites."""

from graderstudio.web.routing import EDITOR, VIEWER, action, form, page
from graderstudio.web.suites import views

routes = [
    page("graders/suites/", views.index, VIEWER, "suites"),
    form("graders/suites/new/", views.edit, EDITOR, "suite-new"),
    page("graders/suites/<int:pk>/", views.detail, VIEWER, "suite"),
    form("graders/suites/<int:pk>/edit/", views.edit, EDITOR, "suite-edit"),
    page("graders/suites/<int:pk>/download.<extension>", views.download, VIEWER, "suite-download"),
    action("graders/suites/<int:pk>/archive/", views.toggle_archived, EDITOR, "suite-archive"),
]
