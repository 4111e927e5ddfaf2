"""Routes of the workbench, and of the requests that its script makes."""

from graderstudio.web.routing import EDITOR, VIEWER, action, page
from graderstudio.web.workbench import trial_views, views

routes = [
    page("graders/new/<kind>/", views.new, EDITOR, "grader-start"),
    page("graders/<int:pk>/", views.existing, VIEWER, "grader"),
    action("workbench/check/", views.check, VIEWER, "workbench-check"),
    action("workbench/test/", views.test_row, EDITOR, "workbench-test"),
    action("workbench/save/", views.save, EDITOR, "workbench-save"),
    action("workbench/trials/", trial_views.start, EDITOR, "trial-start"),
    page("workbench/trials/<int:pk>/", trial_views.detail, EDITOR, "trial"),
]
