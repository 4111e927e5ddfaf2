"""Routes of the trust report."""

from graderstudio.web.routing import EDITOR, VERSION, VIEWER, action, page
from graderstudio.web.trust import stress_views, views

routes = [
    page("graders/<int:pk>/trust/", views.latest, VIEWER, "trust-latest"),
    page(VERSION + "trust/", views.report, VIEWER, "trust"),
    action("graders/<int:pk>/question/", views.choose_question, EDITOR, "grader-question"),
    action(VERSION + "pass-mark/", views.use_mark, EDITOR, "version-mark"),
    action("graders/stress/<int:pk>/", stress_views.start_checks, EDITOR, "stress-start"),
]
