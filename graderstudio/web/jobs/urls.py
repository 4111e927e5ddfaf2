"""Routes of background jobs."""

from graderstudio.web.jobs import views
from graderstudio.web.routing import EDITOR, VIEWER, action, page

routes = [
    page("jobs/<int:pk>/progress/", views.progress, VIEWER, "job-progress"),
    action("jobs/<int:pk>/cancel/", views.cancel, EDITOR, "job-cancel"),
    action("jobs/<int:pk>/resume/", views.resume, EDITOR, "job-resume"),
]
