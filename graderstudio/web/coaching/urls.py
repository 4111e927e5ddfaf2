"""Drafting, learning and improving rubrics."""

from graderstudio.web.coaching import draft_views, improve_views
from graderstudio.web.routing import EDITOR, action, form, page

routes = [
    form("graders/draft/", draft_views.draft, EDITOR, "rubric-draft"),
    form("graders/learn/", draft_views.learn, EDITOR, "rubric-learn"),
    page("graders/drafts/<int:pk>/", draft_views.result, EDITOR, "coached"),
    page("graders/drafts/<int:pk>/open/", draft_views.open_draft, EDITOR, "coached-open"),
    form("graders/<int:pk>/improve/", improve_views.start, EDITOR, "improve"),
    page("graders/suggestions/<int:pk>/", improve_views.suggestions, EDITOR, "suggestions"),
    action(
        "graders/suggestions/<int:pk>/confirm/", improve_views.confirm, EDITOR, "suggestion-confirm"
    ),
    action(
        "graders/suggestions/<int:pk>/accept/", improve_views.accept, EDITOR, "suggestion-accept"
    ),
    action("workbench/example/", improve_views.add_example, EDITOR, "workbench-example"),
]
