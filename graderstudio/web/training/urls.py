"""Training a small grader, and exporting data to tune a larger one."""

from graderstudio.web.routing import EDITOR, VIEWER, action, form, page
from graderstudio.web.training import export_views, views

routes = [
    # This comes before the route of every other kind, as only training can start this one.
    page("graders/new/trained/", views.choose, EDITOR, "train-choose"),
    form("graders/train/<int:pk>/", views.start, EDITOR, "train"),
    page("graders/training/<int:pk>/", views.result, VIEWER, "training"),
    action("graders/training/<int:pk>/accept/", views.accept, EDITOR, "training-accept"),
    page("review/<int:pk>/export/", export_views.page, VIEWER, "tuning-data"),
    page("review/<int:pk>/export/<name>/<part>/", export_views.download, VIEWER, "tuning-download"),
]
