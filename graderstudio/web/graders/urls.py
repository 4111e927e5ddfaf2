"""Routes of the list of graders, their versions and the library."""

from graderstudio.web.graders import library_views, version_views, views
from graderstudio.web.routing import EDITOR, VERSION, VIEWER, action, form, page

routes = [
    page("graders/", views.index, VIEWER, "graders"),
    page("graders/new/", views.choose, EDITOR, "grader-new"),
    page("graders/<int:pk>/versions/", version_views.history, VIEWER, "grader-history"),
    page(VERSION, version_views.detail, VIEWER, "version"),
    action(VERSION + "run/", version_views.run_pair, EDITOR, "version-run"),
    action(VERSION + "restore/", version_views.restore, EDITOR, "version-restore"),
    page("graders/<int:pk>/download.<extension>", views.download, VIEWER, "grader-download"),
    action("graders/<int:pk>/archive/", views.toggle_archived, EDITOR, "grader-archive"),
    page("graders/schema.json", views.schema, VIEWER, "grader-schema"),
    page("graders/library/", library_views.gallery, VIEWER, "library"),
    page("graders/library/<area>/<slug>/", library_views.entry, VIEWER, "library-entry"),
    form("graders/library/<area>/<slug>/use/", library_views.use, EDITOR, "library-use"),
]
