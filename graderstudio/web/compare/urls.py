"""The route of the compare page."""

from graderstudio.web.compare import views
from graderstudio.web.routing import VIEWER, page

routes = [
    page("compare/", views.compare, VIEWER, "compare"),
]
